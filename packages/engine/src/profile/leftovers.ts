// Equinox opens a bundle's file only when it first needs it, and Windows cannot delete one that is open. So the
// files of a running application stay until a later run finds it stopped.

import { promises as fs } from "node:fs";
import { join } from "node:path";
import { inParallel } from "@wadkit/metadata/internal";
import { heldOrForbidden, namesIn, removeIfEmpty, statusAt, unless } from "../disk/files.ts";
import { foldersAbove } from "../disk/paths.ts";
import { isAnyLocked } from "../disk/record-locks.ts";
import type { Leftover, State } from "../state/state.ts";

/** Equinox keeps a locked file for each instance. Where locks cannot be seen, the file has to do. */
export async function isRunning(folder: string): Promise<boolean> {
  const manager = join(folder, "configuration/org.eclipse.osgi/.manager");
  const instances = (await namesIn(manager)).filter((name) => name.endsWith(".instance"));
  return instances.length > 0 && ((await isAnyLocked(instances.map((name) => join(manager, name)))) ?? true);
}

/** Those of these files that are there, as they are now. */
export async function leftoversAt(folder: string, paths: readonly string[]): Promise<Leftover[]> {
  const found = await inParallel(paths, async (path) => ({
    path,
    status: await statusAt(join(folder, path)),
  }));
  return found.flatMap(({ path, status }) =>
    status ? [{ path, inode: status.ino, modified: status.mtimeMs }] : [],
  );
}

/** Removes what can be, and gives the rest. A file that someone has since put in the same place is theirs. */
export async function clearLeftovers(folder: string, { leftovers = [] }: State): Promise<Leftover[]> {
  const now = new Set(
    (
      await leftoversAt(
        folder,
        leftovers.map(({ path }) => path),
      )
    ).map((each) => JSON.stringify(each)),
  );
  const present = leftovers.filter((each) => now.has(JSON.stringify(each)));
  if (present.length === 0 || (await isRunning(folder))) return present;
  const stays = await inParallel(present, ({ path }) =>
    unless(heldOrForbidden, fs.unlink(join(folder, path)), true),
  );
  for (const path of [...new Set(present.flatMap((each) => foldersAbove(each.path).slice(1)))]
    .sort()
    .reverse())
    await unless(heldOrForbidden, removeIfEmpty(join(folder, path)), undefined);
  return present.filter((_, i) => stays[i]);
}
