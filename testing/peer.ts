import { execFile } from "node:child_process";
import { join } from "node:path";
import { peers } from "./outside.ts";

/** Runs one of the tools in bench/peers, and gives each of its answers. Exit code 1 is the answer "no". */
export async function peer(tool, args, input) {
  const stdout = await new Promise((resolve, reject) => {
    const child = execFile(join(peers, tool), args, { maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      (error && error.code !== 1) || stdout === ""
        ? reject(new Error(`${tool} failed: ${stderr}`))
        : resolve(stdout),
    );
    child.stdin.end(input);
  });
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
