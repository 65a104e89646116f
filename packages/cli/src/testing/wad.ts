import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { checkout } from "../../../../testing/outside.ts";

export const bin = join(checkout, "packages/cli/bin/wad.js");

const scratch = mkdtempSync(join(tmpdir(), "wad-test-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A new folder that goes when the test file ends. */
export const scratchFolder = () => mkdtempSync(join(scratch, "t-"));

/** Runs the built command line. It never blocks, so a server in the test's own process can answer it. */
export function wad(args, { cwd = checkout, env = {} } = {}) {
  const options = {
    cwd,
    env: { ...process.env, WAD_CACHE: join(scratch, "cache"), ...env },
    maxBuffer: 2 ** 28,
  };
  return new Promise((resolve) => {
    execFile(process.execPath, [bin, ...args], options, (error, stdout, stderr) => {
      resolve({ code: error ? error.code : 0, stdout, stderr, json: () => JSON.parse(stdout) });
    });
  });
}
