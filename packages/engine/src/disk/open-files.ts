// Whether another program has a file open. Each system tells in its own way.

import { promises as fs } from "node:fs";
import { inParallel } from "@wadkit/metadata/internal";
import { unless } from "./files.ts";

/** libuv's flag to share a file with no other handle, on Windows. */
export const unshared = 0x1000_0000;

/** The paths are real ones. Programs of other users may go unseen. */
export async function isAnyOpen(paths: readonly string[]): Promise<boolean> {
  if (paths.length === 0) return false;
  if (process.platform === "linux") return isInProc(new Set(paths));
  if (process.platform === "win32") return (await inParallel(paths, refusesToShare)).includes(true);
  const { execFile } = await import("node:child_process");
  return new Promise((done) => execFile("lsof", ["-t", "--", ...paths], (_, found) => done(found !== "")));
}

async function isInProc(paths: ReadonlySet<string>): Promise<boolean> {
  const names = (folder: string): Promise<string[]> => fs.readdir(folder).catch(() => []);
  const others = (await names("/proc")).filter((name) => /^\d+$/.test(name) && Number(name) !== process.pid);
  for (const id of others) {
    const open = await inParallel(await names(`/proc/${id}/fd`), (descriptor) =>
      fs.readlink(`/proc/${id}/fd/${descriptor}`).catch(() => ""),
    );
    if (open.some((path) => paths.has(path))) return true;
  }
  return false;
}

async function refusesToShare(path: string): Promise<boolean> {
  const opening = fs.open(path, fs.constants.O_RDONLY | unshared).then((file) => file.close());
  return (await unless(["EBUSY"], unless(["ENOENT", "EPERM"], opening, undefined), true)) === true;
}
