// What the engine records in .wad, as far as planning needs it. The pointer to the current state changes
// with the one rename that commits, so reading needs neither a lock nor recovery from a crash.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { WadkitError } from "../../error.ts";
import type { Installation } from "../../model/installation.ts";
import { parseVersionedJson } from "../../text/versioned-json.ts";

/** The paths of the records, within an installation. */
export const statePaths = {
  current: ".wad/state.json",
  folder: ".wad/states",
  /** What the folder held before its first change, for as long as that change is unfinished. */
  found: ".wad/work/found.xml",
  layout: (number: number): string => `.wad/states/${number}.json`,
  units: (number: number): string => `.wad/states/${number}.xml`,
};

/** Names one of the states that an installation remembers. */
export interface StatePointer extends Pick<Installation, "startSettings"> {
  readonly format: 1;
  readonly number: number;
}

/** Gives `undefined` for a folder to which no plan has been applied. */
export async function readCurrentState(folder: string): Promise<StatePointer | undefined> {
  const url = pathToFileURL(join(folder, statePaths.current));
  const bytes = await readRecord(url);
  const pointer = bytes && parseVersionedJson<StatePointer>(bytes, url.href, "the state of an installation");
  if (!pointer || Number.isInteger(pointer.number)) return pointer;
  throw new WadkitError("malformed", "it does not give the number of a state", { url: url.href });
}

/** The units, roots and platform of a state. */
export async function readRecordedInstallation(
  folder: string,
  { number, startSettings }: StatePointer,
): Promise<Installation> {
  const url = pathToFileURL(join(folder, statePaths.units(number)));
  const installation = await readUnits(url);
  if (!installation)
    throw new WadkitError("not-found", "this record of the installation is missing", { url: url.href });
  return { ...installation, ...(startSettings && { startSettings }) };
}

/** What is installed in a folder by the engine's records, or `undefined` if it has none. */
export async function readRecordedFolder(folder: string): Promise<Installation | undefined> {
  const current = await readCurrentState(folder);
  if (current) return readRecordedInstallation(folder, current);
  // The JARs in plugins/ may then be those of a first run that never committed.
  return readUnits(pathToFileURL(join(folder, statePaths.found)));
}

async function readUnits(url: URL): Promise<Installation | undefined> {
  const bytes = await readRecord(url);
  return bytes && (await import("../../update-xml/read.ts")).readInstalledCwad(bytes, url.href);
}

function readRecord(url: URL): Promise<Uint8Array | undefined> {
  return readFile(url).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code === "ENOENT" || cause.code === "ENOTDIR") return undefined;
    throw new WadkitError("io", `cannot be read: ${cause.message}`, { url: url.href }, { cause });
  });
}
