// What the engine records in .wad, as far as planning needs it. The pointer to the current state changes
// with the one rename that commits, so reading needs neither a lock nor recovery from a crash.

import { WadkitError } from "../base/error.ts";
import type { Disk } from "../io/disk.ts";
import type { Installation } from "../model/installation.ts";
import { parseVersionedJson } from "../syntax/text/versioned-json.ts";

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
  /** Where p2 shares the installation, the number of its state that says the same. */
  readonly p2State?: number;
}

/** Gives `undefined` for a folder to which no plan has been applied. */
export async function readCurrentState(disk: Disk, folder: string): Promise<StatePointer | undefined> {
  const path = disk.join(folder, statePaths.current);
  const [url, bytes] = [disk.toUrl(path), await disk.readIfPresent(path)];
  const pointer = bytes && parseVersionedJson<StatePointer>(bytes, url, "the state of an installation");
  if (!pointer || Number.isInteger(pointer.number)) return pointer;
  throw new WadkitError("malformed", "it does not give the number of a state", { url });
}

/** The units, roots and platform of a state. */
export async function readRecordedInstallation(
  disk: Disk,
  folder: string,
  { number, startSettings }: StatePointer,
): Promise<Installation> {
  const path = disk.join(folder, statePaths.units(number));
  const installation = await readUnits(disk, path);
  if (!installation)
    throw new WadkitError("not-found", "this record of the installation is missing", {
      url: disk.toUrl(path),
    });
  return { ...installation, ...(startSettings && { startSettings }) };
}

/** What is installed in a folder by the engine's records, or `undefined` if it has none. */
export async function readRecordedFolder(disk: Disk, folder: string): Promise<Installation | undefined> {
  const current = await readCurrentState(disk, folder);
  if (current) return readRecordedInstallation(disk, folder, current);
  // The JARs in plugins/ may then be those of a first run that never committed.
  return readUnits(disk, disk.join(folder, statePaths.found));
}

async function readUnits(disk: Disk, path: string): Promise<Installation | undefined> {
  const bytes = await disk.readIfPresent(path);
  return bytes && (await import("../formats/update-xml/read.ts")).readInstalledCwad(bytes, disk.toUrl(path));
}
