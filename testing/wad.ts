import { execFile } from "node:child_process";
import { join } from "node:path";
import { checkout } from "./outside.ts";
import { scratchFolder } from "./scratch.ts";

export const bin = join(checkout, "packages/cli/bin/wad.js");

const cache = scratchFolder();

/** Runs the built command line. It never blocks, so a server in the test's own process can answer it. */
export function wad(args, { cwd = checkout, env = {} } = {}) {
  const options = {
    cwd,
    env: { ...process.env, WAD_CACHE: cache, ...env },
    maxBuffer: 2 ** 28,
  };
  return new Promise((resolve) => {
    execFile(process.execPath, [bin, ...args], options, (error, stdout, stderr) => {
      resolve({ code: error ? error.code : 0, stdout, stderr, json: () => JSON.parse(stdout) });
    });
  });
}
