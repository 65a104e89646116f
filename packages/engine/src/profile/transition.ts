// Works out which files differ between the current state and the next, the records of both included.

import { promises as fs } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  copyUnit,
  type Installation,
  type Unit,
  unitLabel,
  type Warning,
  writeInstalledCwad,
} from "@wadkit/metadata";
import { fingerprint } from "@wadkit/metadata/internal";
import { statePaths } from "@wadkit/metadata/node/internal";
import { configurationFiles, isConfigurationFile } from "../configurator/configuration-files.ts";
import { flush, statusAt, writeFlushed } from "../disk/files.ts";
import { confineOnDisk, foldersAbove, isWithin } from "../disk/paths.ts";
import { retrieve, storeFile, storeOf } from "../disk/store.ts";
import type { FileChange, Switch } from "../disk/switch.ts";
import type { Profile } from "../state/profile.ts";
import type { Entry, Layout, State, Target } from "../state/state.ts";
import { trustPath } from "../state/trust.ts";

/** Gives `undefined` if the target is the current state. */
export async function transition(
  profile: Profile,
  current: State,
  target: Target,
  warn: (warning: Warning) => void,
): Promise<Switch | undefined> {
  const { folder } = profile;
  const { installation, summary, files, artifacts, configuration } = target;
  const isOrdinary = ({ path }: Entry): boolean =>
    ![current, target].some((state) => isConfigurationFile(path, state.configuration));
  const before = byPath([...current.displaced, ...current.files].filter(isOrdinary));
  const displaced = [...current.displaced, ...(await displace(folder, before, files.filter(isOrdinary)))];
  const after = byPath([...displaced, ...files].filter(isOrdinary));
  const configured = await configurationFiles(folder, current, target, warn);
  const changes = [...differences(folder, before, after, configured.scansPlugins), ...configured.changes];
  const same = isDeepStrictEqual(essence(profile.installation, current), essence(installation, target));
  if (same && (changes.length === 0 || installation.units.length === 0)) return undefined;

  const state: State = {
    format: 1,
    number: current.number + 1,
    time: new Date().toISOString(),
    summary,
    units: installation.units.map(unitLabel),
    files,
    artifacts,
    configuration,
    displaced: displaced.filter((entry) => after.get(entry.path) !== entry),
    written: configured.written,
  };
  const pointer = { format: 1, number: state.number, startSettings: installation.startSettings };
  await flush(storeOf(folder));
  const kept = new Set([...after.values()].flatMap(foldersOf));
  return {
    changes: [
      ...changes,
      ...(profile.state === undefined ? records(current, profile.installation) : []),
      ...records(state, installation),
      ...trustChange(target),
      { path: statePaths.current, write: (to) => writeFlushed(to, `${JSON.stringify(pointer)}\n`) },
    ],
    folders: files.filter(({ kind }) => kind === "folder").map(({ path }) => path),
    emptied: [...new Set([...before.values()].flatMap(foldersOf))].filter((path) => !kept.has(path)),
    bridge: configured.bridge,
    prelude: configured.prelude,
  };
}

/** What must differ for a state to be worth recording. The trip through JSON drops undefined fields. */
function essence(installation: Installation, { files, configuration }: Layout): unknown {
  const platform = installation.units.length > 0 ? [installation.platform, installation.java] : undefined;
  return JSON.parse(JSON.stringify([fingerprint(installation), platform, files, configuration]));
}

function byPath(entries: readonly Entry[]): Map<string, Entry> {
  return new Map(entries.map((entry) => [entry.path, entry]));
}

function foldersOf({ kind, path }: Entry): string[] {
  return [...foldersAbove(path), ...(kind === "folder" ? [path] : [])];
}

/** Stores other people's files that ours are about to replace. */
async function displace(
  folder: string,
  ours: ReadonlyMap<string, Entry>,
  files: readonly Entry[],
): Promise<Entry[]> {
  const displaced: Entry[] = [];
  for (const { path, kind } of files) {
    const found = kind === "folder" || ours.has(path) ? undefined : await statusAt(join(folder, path));
    if (found?.isSymbolicLink()) {
      displaced.push({ path, kind: "link", target: await fs.readlink(join(folder, path)) });
    } else if (found?.isFile()) {
      await confineOnDisk(folder, path);
      displaced.push({
        path,
        kind: "file",
        content: await storeFile(folder, path),
        mode: found.mode & 0o777,
      });
    }
  }
  return displaced;
}

function differences(
  folder: string,
  before: ReadonlyMap<string, Entry>,
  after: ReadonlyMap<string, Entry>,
  scansPlugins: boolean,
): FileChange[] {
  const substance = (entry: Entry | undefined): string => {
    if (entry?.kind === "file") return `${entry.content} ${entry.mode}`;
    return entry?.kind === "link" ? `-> ${entry.target}` : "";
  };
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((path): FileChange[] => {
    const entry = after.get(path);
    if (substance(entry) === substance(before.get(path))) return [];
    const inert = !scansPlugins && (isWithin(path, "plugins") || isWithin(path, "features"));
    if (entry?.kind === "file") return [{ path, inert, write: (to) => retrieve(folder, entry, to) }];
    return [{ path, inert, link: entry?.kind === "link" ? entry.target : undefined }];
  });
}

function trustChange({ trust }: Target): FileChange[] {
  if (trust === undefined) return [];
  return [trust ? { path: trustPath, write: (to) => writeFlushed(to, trust) } : { path: trustPath }];
}

/** Signatures have done their work by now, and their keys would make every later plan slower to start. */
function withoutSignatures(installation: Installation): Installation {
  const plain = (unit: Unit): Unit =>
    unit.artifacts.some(({ pgp }) => pgp)
      ? copyUnit(unit, { artifacts: unit.artifacts.map(({ pgp: _, ...artifact }) => artifact) })
      : unit;
  return { ...installation, units: installation.units.map(plain) };
}

function records(state: State, installation: Installation): FileChange[] {
  const record = (path: string, text: string): FileChange => ({
    path,
    inert: true,
    write: (to) => writeFlushed(to, text),
  });
  return [
    record(statePaths.layout(state.number), JSON.stringify(state)),
    record(statePaths.units(state.number), writeInstalledCwad(withoutSignatures(installation))),
  ];
}
