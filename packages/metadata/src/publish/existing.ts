import { WadkitError, type Warning } from "../base/error.ts";
import type { Limits } from "../base/limits.ts";
import { inParallel } from "../base/parallel.ts";
import type { Listing } from "../formats/jars/scan.ts";
import { skipped } from "../formats/jars/skipped.ts";
import { cwadName } from "../formats/update-xml/file-names.ts";
import { readUpdateXml, type UpdateDocument } from "../formats/update-xml/read.ts";
import type { Disk } from "../io/disk.ts";
import type { Unit } from "../model/unit.ts";
import { isStamped } from "./stamp.ts";

/** A document on disk. */
export interface Found {
  readonly path: string;
  readonly document: UpdateDocument;
  readonly sha256: string;
}

/** The folder's cwad. One that cannot be read stops the run, because rewriting it might lose someone's work. */
export async function readOwnCwad(
  disk: Disk,
  { xmlFiles }: Listing,
  limits: Limits,
): Promise<Found | undefined> {
  const path =
    xmlFiles.find((file) => disk.basename(file) === cwadName) ??
    xmlFiles.find((file) => disk.basename(file).toUpperCase() === cwadName);
  const bytes = path && (await disk.readIfPresent(path));
  return bytes ? parse(disk, path, bytes, limits) : undefined;
}

/**
 * The folder's `*.UPDATE.XML` files that the publisher wrote, and the paths of those that an earlier run did.
 * `planned` has what this run would write, by path.
 */
export async function readSidecars(
  disk: Disk,
  { xmlFiles }: Listing,
  planned: ReadonlyMap<string, string | Uint8Array>,
  limits: Limits,
  warnings: Warning[],
): Promise<{ written: Found[]; stale: { path: string; unit: Unit }[] }> {
  const paths = xmlFiles.filter((path) => path.toUpperCase().endsWith(`.${cwadName}`));
  const results = await inParallel(paths, async (path) => {
    // Most are just what they should be, and comparing is far quicker than parsing.
    const bytes = await disk.readIfPresent(path);
    if (!bytes || new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes) === planned.get(path))
      return undefined;
    return parse(disk, path, bytes, limits).catch((error) => {
      if (!(error instanceof WadkitError)) throw error;
      return planned.has(path) ? undefined : skipped(disk, error, path);
    });
  });
  warnings.push(...results.filter((result) => result !== undefined && "code" in result));
  const found = results.filter((result) => result !== undefined && "document" in result);
  const isComputed = ({ document }: Found): boolean =>
    document.kind === "entry" && document.units.some(isStamped);
  return {
    written: found.filter((it) => !isComputed(it)),
    stale: found
      .filter((it) => isComputed(it) && !planned.has(it.path))
      .map(({ path, document }) => ({ path, unit: document.units[0] })),
  };
}

async function parse(disk: Disk, path: string, bytes: Uint8Array, limits: Limits): Promise<Found> {
  return { path, document: await readUpdateXml(bytes, disk.toUrl(path), limits), sha256: disk.sha256(bytes) };
}
