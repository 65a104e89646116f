// The few file operations that the engine builds on. What they write is flushed, so that a later
// rename never makes public what a power cut could still take away.
import { randomUUID } from "node:crypto";
import { constants, promises as fs, type Stats } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { WadkitError } from "@wadkit/metadata";

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** The result, or `fallback` if the operation fails with one of the codes. */
export async function unless<T, F>(
  codes: readonly string[],
  operation: Promise<T>,
  fallback: F,
): Promise<T | F> {
  try {
    return await operation;
  } catch (error) {
    if (codes.includes(errorCode(error) ?? "")) return fallback;
    throw error;
  }
}

export function ifPresent<T>(operation: Promise<T>): Promise<T | undefined> {
  return unless(["ENOENT", "ENOTDIR"], operation, undefined);
}

/** What is at a path, without following a link there. */
export function statusAt(path: string): Promise<Stats | undefined> {
  return ifPresent(fs.lstat(path));
}

export async function namesIn(folder: string): Promise<string[]> {
  return ((await ifPresent(fs.readdir(folder))) ?? []).sort();
}

export function temporaryIn(folder: string): string {
  return join(folder, `${randomUUID()}.tmp`);
}

export async function writeFlushed(path: string, content: Uint8Array | string): Promise<void> {
  const file = await fs.open(path, "wx", 0o644);
  try {
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Makes a file appear whole or not at all. `scratch` is a folder on the same disk. */
export async function writeAtomically(
  path: string,
  content: Uint8Array | string,
  scratch: string,
): Promise<void> {
  const temporary = temporaryIn(scratch);
  await writeFlushed(temporary, content);
  await rename(temporary, path);
}

/** On Windows, a virus scanner or an indexer may hold a file for a moment, and a rename then fails. */
export async function rename(
  from: string,
  to: string,
  patience = process.platform === "win32" ? 8 : 0,
): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await fs.rename(from, to);
    } catch (error) {
      if (attempt >= patience || !heldOrForbidden.includes(errorCode(error) ?? "")) throw error;
      // Nor can a file be replaced there while it is marked as read-only.
      await fs.chmod(to, 0o644).catch(() => {});
      await new Promise((resolve) => setTimeout(resolve, 10 * 2 ** attempt));
    }
  }
}

/** The codes by which a file system says that a file is in use, or may not be changed. */
export const heldOrForbidden = ["EPERM", "EACCES", "EBUSY"];

export async function copyFlushed(from: string, to: string): Promise<void> {
  await fs.copyFile(from, to, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
  await flush(to);
}

/** The codes by which a file system says that it has no links of the kind asked for. */
export const noLinks = ["EPERM", "ENOTSUP", "ENOSYS", "EXDEV", "EMLINK"];

/** A second name for a file, which takes no room where the file system allows. */
export async function linkOrCopy(from: string, to: string): Promise<void> {
  if ((await unless(noLinks, fs.link(from, to), "refused")) === "refused") await copyFlushed(from, to);
}

/** Flushes a file, or the names in a folder. Windows can do neither through a handle for reading. */
export async function flush(path: string): Promise<void> {
  const handle = await unless(["ENOENT", "EISDIR", "EPERM"], fs.open(path), undefined);
  try {
    if (handle) await unless(["EINVAL", "EPERM", "ENOTSUP"], handle.sync(), undefined);
  } finally {
    await handle?.close();
  }
}

export async function removeIfEmpty(folder: string): Promise<void> {
  await unless(["ENOENT", "ENOTEMPTY", "EEXIST", "ENOTDIR"], fs.rmdir(folder), undefined);
}

/** Removes a file or link, or a folder with all that it holds. Links are never followed. */
export function removeAll(path: string): Promise<void> {
  return fs.rm(path, { recursive: true, force: true });
}

/** A fault of the disk as our own error. Any other is left as it is. */
export function asWadkitError(error: unknown, folder: string): unknown {
  if (!(error instanceof Error) || !/^E[A-Z]+$/.test(errorCode(error) ?? "")) return error;
  const reason = errorCode(error) === "ENOSPC" ? `the disk is full (${error.message})` : error.message;
  return new WadkitError("io", reason, { url: pathToFileURL(folder).href }, { cause: error });
}

/** The files in a folder and its subfolders, by relative path. Only one that can be run has a `mode`. */
export async function filesUnder(folder: string): Promise<{ path: string; mode?: number }[]> {
  const files: { path: string; mode?: number }[] = [];
  for (const entry of await fs.readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      for (const file of await filesUnder(path)) files.push({ ...file, path: `${entry.name}/${file.path}` });
    }
    const found = await ifPresent(fs.stat(path));
    if (found?.isFile()) files.push({ path: entry.name, mode: found.mode & 0o100 ? 0o755 : undefined });
  }
  return files;
}
