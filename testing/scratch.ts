// Folders that go when the test file ends.
import { cpSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll } from "vitest";
import { checkout } from "./outside.ts";

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "wad-test-")));
afterAll(() => rmSync(scratch, { recursive: true, force: true }), 300_000);

export const scratchFolder = () => mkdtempSync(join(scratch, "t-"));

/** The checkout's sources as they are now, with nothing installed or built, for a test that writes there. */
export function copyOfCheckout() {
  const folder = scratchFolder();
  const isSource = (path) => !/^(\.git|node_modules|dist|package-lock\.json|.*\.tgz)$/.test(basename(path));
  cpSync(checkout, folder, { recursive: true, filter: (path) => path === checkout || isSource(path) });
  return folder;
}
