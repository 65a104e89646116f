// Keeps a folder of the cache within a bound. A file's time of modification is the time of its last use.
import { existsSync, readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { readWhole } from "./read-whole.ts";

export const maxCacheBytes = 512 * 2 ** 20;

/** A hash, then any endings. Whatever else is in the folder is not ours to remove. */
const ownFile = /^[\da-f]{64}(?:\.[\w-]+)*$/;

export function markUsed(path: string): void {
  attempt(() => utimesSync(path, new Date(), new Date()));
}

/**
 * Past the total, removes the files that were used longest ago. This also clears away, in their turn, the
 * temporary files of processes that were killed. Gives the room that is left.
 */
export function evict(folder: string, maxBytes: number): number {
  const files = (attempt(() => readdirSync(folder)) ?? [])
    .filter((name) => ownFile.test(name))
    .flatMap(
      (name) => attempt(() => ({ path: join(folder, name), stats: statSync(join(folder, name)) })) ?? [],
    );
  let total = 0;
  for (const { path, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
    total += stats.size;
    if (total > maxBytes) attempt(() => rmSync(path));
  }
  return Math.max(0, maxBytes - total);
}

/** The cache is never needed, so its failure is no failure. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** A file of a cache, unless it is absent or cannot be read. Asking first spares the cost of an exception. */
export function readKept(path: string): ReturnType<typeof readWhole> | undefined {
  return existsSync(path) ? attempt(() => readWhole(path)) : undefined;
}
