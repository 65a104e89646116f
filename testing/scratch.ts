// Folders that go when the test file ends.

import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { afterAll } from "vitest";
import { checkout } from "./outside.ts";

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "wad-test-")));
afterAll(() => rmSync(scratch, { recursive: true, force: true }), 300_000);

export const scratchFolder = () => mkdtempSync(join(scratch, "t-"));

/** One whose name needs escaping in a URL, and has what looks like an escape. */
export const awkwardFolder = () => mkdtempSync(join(scratch, "é #1 100% %20-"));

export const folderWith = (files) => writeFiles(scratchFolder(), files);

/** Writes files, given as text or bytes by path, under a folder, and returns the folder. */
export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** The checkout's sources as they are now, with nothing installed or built, for a test that writes there. */
export function copyOfCheckout() {
  const folder = scratchFolder();
  const isSource = (path) => !/^(\.git|node_modules|dist|package-lock\.json|.*\.tgz)$/.test(basename(path));
  cpSync(checkout, folder, { recursive: true, filter: (path) => path === checkout || isSource(path) });
  return folder;
}
