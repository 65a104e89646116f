// A folder to which no plan has been applied may still hold bundles. They become ours, as state 0.

import { promises as fs } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { type Installation, type Unit, unitLabel, writeInstalledCwad } from "@wadkit/metadata";
import { defaultStart, inParallel, isLocal } from "@wadkit/metadata/internal";
import { existingPath, nodeDisk, statePaths } from "@wadkit/metadata/node/internal";
import { readBootFiles } from "../configurator/boot-files.ts";
import { identityOf } from "../configurator/bundle-list.ts";
import { initialEntries, namesBundle } from "../configurator/config-ini.ts";
import { filesUnder, statusAt, writeAtomically } from "../disk/files.ts";
import { workOf } from "../disk/journal.ts";
import { confineOnDisk } from "../disk/paths.ts";
import { storeFile } from "../disk/store.ts";
import type { Profile } from "../state/profile.ts";
import type { Collected, Entry, OwnBundle, State } from "../state/state.ts";

export async function adopt({ folder, installation }: Profile): Promise<State> {
  await writeAtomically(join(folder, statePaths.found), writeInstalledCwad(installation), workOf(folder));
  const { config, list } = await readBootFiles(folder);
  const listed = new Map(list.bundles.map((bundle) => [identityOf(bundle), bundle]));
  const artifacts: Collected[] = [];
  const bundles: OwnBundle[] = [];
  const files: Entry[] = [];
  for (const unit of installation.units) {
    const label = unitLabel(unit);
    const line = listed.get(label);
    const location = line?.location ?? locationOf(folder, unit);
    if (location === undefined) continue;
    artifacts.push({ unit: label, location });
    files.push(...(await filesOf(folder, location, label)));
    if (!line && unit.artifacts[0].kind !== "bundle") continue;
    const bundle = { unit: label, id: unit.id, version: unit.version.text, location };
    const { level, started } =
      line ?? initialEntries(config).find((entry) => namesBundle(entry, bundle)) ?? defaultStart;
    bundles.push({ ...bundle, level, started });
  }
  return {
    format: 1,
    number: 0,
    time: new Date().toISOString(),
    summary: installation.units.length > 0 ? "as it was found" : "empty",
    units: installation.units.map(unitLabel),
    files: files.sort((a, b) => (a.path < b.path ? -1 : 1)),
    artifacts,
    configuration: {
      bundles,
      sources: [],
      properties: {},
      programArguments: [],
      jvmArguments: [],
      repositories: [],
    },
    displaced: [],
    written: { properties: {}, shadowed: {}, found: [] },
  };
}

/**
 * What there is to take over. JARs that merely lie in some subfolder, as a kit's may, are not installed.
 * The start settings that only config.ini gives are added, so that updates inherit those too.
 */
export async function adoptable(folder: string, found: Installation): Promise<Installation> {
  const { config, list } = await readBootFiles(folder);
  const isInPlace = (unit: Unit): boolean =>
    /^(?:plugins\/|features\/|[^/]*\/?$)/i.test(locationOf(folder, unit) ?? "");
  const units = list.bundles.length > 0 || found.roots ? found.units : found.units.filter(isInPlace);
  const entries = initialEntries(config);
  const settings = units.flatMap((unit) => {
    const entry = entries.find((each) =>
      namesBundle(each, { id: unit.id, location: locationOf(folder, unit) ?? "" }),
    );
    return entry ? [[unit.id, { level: entry.level, started: entry.started }]] : [];
  });
  return { ...found, units, startSettings: { ...Object.fromEntries(settings), ...found.startSettings } };
}

function locationOf(folder: string, { artifacts: [artifact] }: Unit): string | undefined {
  if (!artifact?.url || !isLocal(artifact.url)) return undefined;
  return pathWithin(folder, fileURLToPath(artifact.url)) + (artifact.url.endsWith("/") ? "/" : "");
}

function pathWithin(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/");
}

/** Only what lies in plugins/ or features/ is ours to remove. A bundle elsewhere may be shared. */
async function filesOf(folder: string, location: string, owner: string): Promise<Entry[]> {
  const absolute = existingPath(nodeDisk, location, folder);
  const path = absolute && pathWithin(folder, absolute);
  if (!path || !/^(?:plugins|features)\/[^/]+$/.test(path)) return [];
  await confineOnDisk(folder, posix.dirname(path));
  const found = await statusAt(absolute);
  if (found?.isSymbolicLink()) return [{ kind: "link", path, target: await fs.readlink(absolute), owner }];
  const inner = found?.isDirectory() ? await filesUnder(absolute) : [{ path: "." }];
  const entries: Entry[] = [];
  await inParallel(inner, async (file) => {
    const full = posix.join(path, file.path);
    entries.push({ kind: "file", ...file, path: full, content: await storeFile(folder, full), owner });
  });
  return entries;
}
