// .wad/store holds, under its SHA-256, the content of every file that a remembered state needs. That is
// what lets a revert do without a repository. A JAR in plugins/ is a hard link to its content here.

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
  { path, content, mode }: { path: string; content: string; mode?: number },
  to: string,
): Promise<void> {
  if (mode === undefined && isShared(path)) return linkOrCopy(storedAt(folder, content), to);
  await copyFlushed(storedAt(folder, content), to);
  if (mode !== undefined) await fs.chmod(to, mode);
}

/** People edit other files in place, which through a hard link would change the stored copy too. */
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
