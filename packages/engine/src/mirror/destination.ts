// A folder is filled in place: artifacts first, each renamed once it is whole, and then the indexes. A zip is
// built in a hidden folder beside it, which stays until the zip is complete, so that a later run can go on.

import { createWriteStream } from "node:fs";
import * as fs from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { pathToFileURL } from "node:url";
import { WadkitError } from "@wadkit/metadata";
import { throwIfAborted, type Zip } from "@wadkit/metadata/internal";
import { nodeDisk, withZipFile } from "@wadkit/metadata/node/internal";
import { ifPresent, removeIfEmpty } from "../disk/files.ts";
import type { Copying } from "./copying.ts";

export const cwadName = "UPDATE.XML";

export interface Destination {
  readonly path: string;
  readonly isZip: boolean;
  /** Where the files are gathered. */
  readonly folder: string;
  /** The index files of an earlier run, by name. */
  readonly indexes: ReadonlyMap<string, Uint8Array>;
  /** The Atom id of its cwad. */
  readonly id: string | undefined;
  /** The names of all the index files that are there, whoever wrote them. */
  readonly indexNames: readonly string[];
  /** The sizes of the files in an earlier zip. */
  readonly zipped: ReadonlyMap<string, number>;
}

export async function openDestination(copying: Copying, into: string, force: boolean): Promise<Destination> {
  const path = resolve(into);
  const url = pathToFileURL(path).href;
  const kind = nodeDisk.kindAt(path);
  const isZip = kind !== "folder" && /\.zip$/i.test(path);
  if (kind === "file" && !isZip)
    throw new WadkitError("usage", "a mirror goes into a folder or a .zip file, and this is neither", {
      url,
    });
  const names = [...copying.indexFileNames, cwadName];
  const indexes = new Map<string, Uint8Array>();
  const zipped = new Map<string, number>();
  if (kind === "folder") {
    for (const name of names) {
      const bytes = await nodeDisk.readIfPresent(join(path, name));
      if (bytes) indexes.set(name, bytes);
    }
  } else if (kind === "file") {
    await withZipFile(path, async (zip) => {
      for (const entry of zip.entries) {
        zipped.set(entry.name, entry.size);
        if (names.includes(entry.name)) indexes.set(entry.name, await zip.read(entry));
      }
    }).catch((error: unknown) => {
      if (!(error instanceof WadkitError) || error.code !== "malformed") throw error;
    });
  }

  const others = kind === "file" && indexes.size === 0 ? [url] : [];
  const start = new TextDecoder().decode(indexes.get(cwadName)?.subarray(0, 1000));
  const id = new RegExp(`<id>(urn:${copying.copyIdKind}:\\w+)<`).exec(start)?.[1];
  for (const [name, bytes] of indexes) {
    const isOurs = name === cwadName ? id !== undefined : await copying.isWrittenBy("mirror", bytes, url);
    if (!isOurs) others.push(isZip ? url : pathToFileURL(join(path, name)).href);
  }
  if (others.length > 0 && !force) throw copying.othersIndex(others[0], "mirror");
  const folder = isZip ? join(dirname(path), `.${basename(path)}.partial`) : path;
  const isKept = others.length === 0;
  return {
    path,
    isZip,
    folder,
    indexes: isKept ? indexes : new Map(),
    id,
    indexNames: [...indexes.keys()],
    zipped: isKept ? zipped : new Map(),
  };
}

/** The size of a file that the copy has already. */
export async function sizeIn({ folder, zipped }: Destination, path: string): Promise<number | undefined> {
  return (await ifPresent(fs.stat(join(folder, path))))?.size ?? zipped.get(path);
}

/** Takes what is still needed out of an earlier zip. An entry that is damaged will be fetched again. */
export async function unpackEarlier(
  { path, folder, zipped }: Destination,
  needed: readonly string[],
  signal?: AbortSignal,
): Promise<void> {
  if (zipped.size === 0) return;
  const draft = join(folder, "entry.tmp");
  const extract = async (zip: Zip): Promise<void> => {
    for (const name of needed) {
      throwIfAborted(signal);
      const [entry, target] = [zip.find(name), join(folder, name)];
      if (!entry || nodeDisk.kindAt(target)) continue;
      try {
        await pipeline(zip.stream(entry), createWriteStream(draft));
        await fs.mkdir(dirname(target), { recursive: true });
        await fs.rename(draft, target);
      } catch (error) {
        if (!(error instanceof WadkitError)) throw error;
      }
    }
  };
  await withZipFile(path, extract, { expandedBytes: Number.POSITIVE_INFINITY });
}

/** Makes the new state visible. `stale` artifacts go last, so that no index lists a file that is missing. */
export async function finish(
  copying: Copying,
  { path, isZip, folder, indexNames }: Destination,
  {
    indexes,
    artifacts,
    stale,
  }: { indexes: ReadonlyMap<string, Uint8Array>; artifacts: readonly string[]; stale: readonly string[] },
  signal?: AbortSignal,
): Promise<void> {
  for (const [name, bytes] of indexes) await nodeDisk.replace(join(folder, name), bytes);
  if (isZip) {
    const draft = join(folder, "zip.tmp");
    await copying.writeZipFile(
      draft,
      new Map([...indexes.keys(), ...artifacts].map((name) => [name, join(folder, name)])),
      signal,
    );
    return fs.rename(draft, path);
  }
  for (const name of [...indexNames.filter((each) => !indexes.has(each)), ...stale])
    await nodeDisk.remove(join(folder, name));
  for (const name of new Set(stale.map(dirname))) await removeIfEmpty(join(folder, name));
}
