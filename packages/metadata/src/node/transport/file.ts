import { closeSync, openSync, readdirSync, readSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { WadkitError } from "../../base/error.ts";
import { checkSize } from "../../io/body.ts";
import type { GetOptions, Resource } from "../../io/transport.ts";

import { worthCaching } from "../../syntax/xml/cache/image-cache.ts";
import { readWhole } from "../read-whole.ts";
import { stampOf } from "./stamps.ts";

/** Reads a file. Where no name matches exactly, one in another letter case serves, as it would on Windows. */
export function getFile(url: URL, options: GetOptions, cacheFolder?: string): Resource | undefined {
  return reading(url, () => {
    const found = find(fileURLToPath(url.href.replace(/%(?![\da-f]{2})/gi, "%25")));
    if (!found || found.stats.isDirectory()) return undefined;
    // A device or a pipe has no size to check, and may never end.
    if (!found.stats.isFile()) throw new WadkitError("io", "this is not an ordinary file", { url: url.href });
    if (options.range) return readRange(found.path, found.stats.size, options.range, options);
    checkSize(found.stats.size, url.href, options);
    const { path, stats } = found;
    const href = pathToFileURL(path).href;
    const mayDefer = options.mayDefer && cacheFolder !== undefined && stats.size > worthCaching;
    const stamp = mayDefer ? stampOf(path, cacheFolder) : undefined;
    let bytes = stamp?.known ? undefined : readWhole(path).bytes;
    const size = bytes?.length ?? stats.size;
    options.onProgress?.(size, size);
    if (bytes) {
      stamp?.note(bytes);
      return { url: href, bytes };
    }
    return {
      url: href,
      known: stamp?.known,
      get bytes() {
        bytes ??= reading(url, () => readWhole(path).bytes);
        return bytes;
      },
    };
  });
}

function reading<T>(url: URL, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    if (cause instanceof WadkitError) throw cause;
    throw new WadkitError(
      "io",
      `the file cannot be read: ${(cause as Error).message}`,
      { url: url.href },
      { cause },
    );
  }
}

function readRange(
  path: string,
  total: number,
  range: NonNullable<GetOptions["range"]>,
  options: GetOptions,
): Resource {
  const [start, end = total] = "last" in range ? [Math.max(0, total - range.last)] : [range.start, range.end];
  const url = pathToFileURL(path).href;
  const length = Math.max(0, Math.min(end, total) - start);
  checkSize(length, url, options);
  const bytes = new Uint8Array(length);
  const file = openSync(path, "r");
  try {
    return {
      url,
      bytes: bytes.subarray(0, readSync(file, bytes, 0, length, start)),
      partial: { start, total },
    };
  } finally {
    closeSync(file);
  }
}

function find(path: string): { path: string; stats: Stats } | undefined {
  const stats = statOf(path);
  if (stats) return { path, stats };
  const folder = dirname(path) === path ? undefined : find(dirname(path));
  if (!folder?.stats.isDirectory()) return undefined;
  const wanted = folded(basename(path));
  const names = readdirSync(folder.path).filter((name) => folded(name) === wanted);
  if (names.length > 1) throw new Error(`it could be any of ${names.join(", ")}`);
  const match = names.length === 1 ? join(folder.path, names[0]) : undefined;
  const matchStats = match === undefined ? undefined : statOf(match);
  return match !== undefined && matchStats ? { path: match, stats: matchStats } : undefined;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOTDIR") return undefined;
    throw error;
  }
}

/** macOS stores accents apart from their letters. */
function folded(name: string): string {
  return name.normalize().toLowerCase();
}
