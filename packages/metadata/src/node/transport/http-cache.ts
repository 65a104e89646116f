/*
 * Copies of what servers sent, one file for each URL asked for:
 *
 *     SHA-256 of the rest, in hexadecimal
 *     {"format":1,"key":…,"found":true,"url":…,"etag":…}
 *     the body
 *
 * A file is renamed into place whole and checked when it is read, so one that is damaged, or in another
 * format, counts as absent. The cache is never needed, so a failure to write it is no failure.
 */
import { createHash, randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

export interface Copy {
  /** After redirects. */
  readonly url: string;
  readonly etag?: string;
  readonly lastModified?: string;
  /** Absent if the server said that there is no such document. */
  readonly bytes?: Uint8Array;
}

const format = 1;
const digestLength = 64;

export async function readCopy(folder: string, asked: string): Promise<Copy | undefined> {
  const file = await readFile(pathOf(folder, asked)).catch(() => undefined);
  const rest = file?.subarray(digestLength + 1);
  if (!file || !rest || file.toString("latin1", 0, digestLength) !== digest(rest)) return undefined;
  const end = rest.indexOf("\n");
  const { format: itsFormat, key, found, ...copy } = JSON.parse(rest.toString("utf8", 0, end));
  if (itsFormat !== format || key !== digest(asked)) return undefined;
  return found ? { ...copy, bytes: rest.subarray(end + 1) } : copy;
}

/** With no copy, any old one is removed. */
export async function writeCopy(folder: string, asked: string, copy: Copy | undefined): Promise<void> {
  const path = pathOf(folder, asked);
  const draft = `${path}.${randomUUID()}.tmp`;
  const remove = (file: string): Promise<void> => rm(file, { force: true }).catch(() => {});
  if (!copy) return remove(path);
  const { bytes, ...fields } = copy;
  const rest = [
    `${JSON.stringify({ format, key: digest(asked), found: bytes !== undefined, ...fields })}\n`,
    bytes ?? "",
  ];
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await writeFile(draft, [`${digest(...rest)}\n`, ...rest]);
    await rename(draft, path);
  } catch {
    await Promise.all([remove(draft), remove(path)]);
  }
}

function pathOf(folder: string, asked: string): string {
  return join(folder, "http", digest(asked));
}

function digest(...pieces: readonly (string | Uint8Array)[]): string {
  return pieces.reduce((hash, piece) => hash.update(piece), createHash("sha256")).digest("hex");
}
