import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect } from "vitest";
import { peers } from "../../../../testing/outside.ts";

/** Runs one of the tools in bench/peers, and gives each of its answers. */
export function peer(tool, args, input) {
  const { stdout, stderr } = spawnSync(join(peers, tool), args, {
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  expect(stdout, stderr).not.toBe("");
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
