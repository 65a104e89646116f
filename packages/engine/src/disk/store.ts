// .wad/store holds, under its SHA-256, the content of every file that a remembered state needs. That is
// what lets a revert do without a repository. What is laid out is a copy, since people change files in place.

import { createHash } from "node:crypto";
import { promises as fs } from "node:fs";
import { join } from "node:path";
import { inParallel } from "@wadkit/metadata/internal";
import {
  copyFlushed,
  linkOrCopy,
  namesIn,
  removeIfEmpty,
  statusAt,
  temporaryIn,
  writeAtomically,
} from "./files.ts";
import { workOf } from "./journal.ts";
import { home } from "./paths.ts";

export function storeOf(folder: string): string {
  return join(folder, home, "store");
}

export function storedAt(folder: string, content: string): string {
  return join(storeOf(folder), content);
}

export function sha256(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** Stores bytes, and gives their name. Writing them even if they are there mends a damaged copy. */
export async function store(folder: string, bytes: Uint8Array): Promise<string> {
  const content = sha256(bytes);
  await writeAtomically(storedAt(folder, content), bytes, workOf(folder));
  return content;
}

/** Stores a file that is in the installation. */
export async function storeFile(folder: string, path: string): Promise<string> {
  const real = await fs.realpath(join(folder, path));
  const content = sha256(await fs.readFile(real));
  const temporary = temporaryIn(workOf(folder));
  await (isShared(path) ? linkOrCopy : copyFlushed)(real, temporary);
  await fs.rename(temporary, storedAt(folder, content));
  return content;
}

/** Makes the file `to` from the store, for the path that it will have. */
export async function retrieve(
  folder: string,
  { content, mode }: { content: string; mode?: number },
  to: string,
): Promise<void> {
  await copyFlushed(storedAt(folder, content), to);
  const { mtime } = await fs.stat(storedAt(folder, content));
  await fs.utimes(to, mtime, mtime);
  if (mode !== undefined) await fs.chmod(to, mode);
}

/** Whether a file is as it was laid out. One that has the size and the time of its stored copy is taken to be. */
export async function conditionOf(
  folder: string,
  { path, content }: { path: string; content: string },
): Promise<"intact" | "altered" | "missing"> {
  const [live, stored] = await Promise.all([
    statusAt(join(folder, path)),
    statusAt(storedAt(folder, content)),
  ]);
  if (!live) return "missing";
  if (!live.isFile() || (live.size === stored?.size && Math.abs(live.mtimeMs - stored.mtimeMs) < 1))
    return "intact";
  return sha256(await fs.readFile(join(folder, path))) === content ? "intact" : "altered";
}

/** To take over a whole Eclipse must not double its size, so the JARs that are found in it are linked. */
function isShared(path: string): boolean {
  return path.endsWith(".jar");
}

/** Removes all content but that which is named, and gives the bytes that this frees. */
export async function sweepStore(folder: string, needed: ReadonlySet<string>): Promise<number> {
  let bytes = 0;
  const unused = (await namesIn(storeOf(folder))).filter((content) => !needed.has(content));
  await inParallel(unused, async (content) => {
    const size = (await statusAt(storedAt(folder, content)))?.size ?? 0;
    await fs.unlink(storedAt(folder, content));
    bytes += size;
  });
  await removeIfEmpty(storeOf(folder));
  return bytes;
}
