// Where Eclipse keeps the record of what is installed, as its config.ini tells it.

import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { WadkitError } from "../../error.ts";
import { simpleConfigurator } from "../../model/eclipse-names.ts";
import { createPlatform, type Platform, platformKeys } from "../../model/platform.ts";
import { decodeText } from "../../text/decode.ts";
import { readProperties } from "../../text/properties.ts";
import { failingAt, readIfPresent } from "../files.ts";
import { findFile } from "../publish/contents.ts";
import { existingPath, kindAt } from "./locations.ts";

export interface EclipseFolder {
  /** The folder that holds `plugins` and `configuration`. */
  readonly home: string;
  readonly configuration: string;
  /** Those of config.ini, with keys in lower case. */
  readonly settings: ReadonlyMap<string, string>;
}

/** On macOS the folder is inside the application, and `path` may be that or the folder that it is in. */
export async function openEclipseFolder(path: string): Promise<EclipseFolder> {
  const applications = (await namesIn(path)).filter((name) => /\.app$/i.test(name));
  const nested = [".", ...applications].map((name) => join(path, name, "Contents", "Eclipse"));
  const own = await findFile(path, "configuration");
  const home = own ? path : (nested.find(kindAt) ?? path);
  const configuration = own ?? join(home, "configuration");
  const file = await findFile(configuration, "config.ini");
  const bytes = file && (await readIfPresent(file));
  if (!file || !bytes) return { home, configuration, settings: new Map() };
  const url = pathToFileURL(file).href;
  const settings = [...readProperties(decodeText(bytes, { url }), url)].map(
    ([key, value]) => [key.toLowerCase(), value.trim()] as const,
  );
  return { home, configuration, settings: new Map(settings) };
}

/** The folder that a bundles.info belongs to: two above its own if it is in its usual place. */
export function homeOfBundleList(path: string): string {
  const folder = dirname(path);
  return folder.toLowerCase().endsWith(simpleConfigurator) ? dirname(dirname(folder)) : folder;
}

export function configuredPlatform({ settings }: EclipseFolder): Platform {
  return Object.fromEntries(
    platformKeys.flatMap((short) => {
      const key = `osgi.${short}`;
      // A platform's name is one word, so quotes or a remark that someone has typed are no part of it.
      const value = /[\w-]+/.exec(settings.get(key) ?? "")?.[0];
      return value ? [[key, createPlatform({ [short]: value })[key]]] : [];
    }),
  );
}

export async function findBundleList({
  home,
  configuration,
  settings,
}: EclipseFolder): Promise<string | undefined> {
  const configured = settings.get(`${simpleConfigurator}.configurl`);
  return (
    (configured ? existingPath(configured, configuration) : undefined) ??
    (await findFile(configuration, `${simpleConfigurator}/bundles.info`)) ??
    findFile(home, "bundles.info")
  );
}

/** The newest state of the profile that this Eclipse runs. Its registry may be shared with others. */
export async function findProfile({
  home,
  configuration,
  settings,
}: EclipseFolder): Promise<string | undefined> {
  const area = settings
    .get("eclipse.p2.data.area")
    ?.replace(/^(?:file:)?@config\.dir\/?/, "./")
    .replace(/^(?:file:)?@user\.home/, homedir);
  const id = settings
    .get("eclipse.p2.profile")
    ?.replace(/[\\/:*?"<>|%]/g, (character) => `%${character.charCodeAt(0)};`);
  // An installation that was copied still names the place that it came from.
  for (const data of [area && existingPath(area, configuration), join(home, "p2")]) {
    if (!data) continue;
    const registry = join(data, "org.eclipse.equinox.p2.engine", "profileRegistry");
    const profiles = (await namesIn(registry)).filter((name) =>
      id ? name === `${id}.profile` : name.endsWith(".profile"),
    );
    if (profiles.length > 1) {
      const reason = `config.ini does not say which profile is in use, so name one: ${profiles.join(", ")}`;
      throw new WadkitError("usage", reason, { url: pathToFileURL(registry).href });
    }
    const newest = profiles.length > 0 ? await newestState(join(registry, profiles[0])) : undefined;
    if (newest) return newest;
  }
  return undefined;
}

/** A profile's folder has a file for each state that it has been in, named by the time. */
export async function newestState(folder: string): Promise<string | undefined> {
  const states = (await namesIn(folder)).filter((name) => /^\d+\.profile(?:\.gz)?$/i.test(name));
  const newest = states.sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10)).at(-1);
  return newest && join(folder, newest);
}

async function namesIn(folder: string): Promise<string[]> {
  return kindAt(folder) === "folder" ? (await readdir(folder).catch(failingAt(folder))).sort() : [];
}

/** The path of the profile by which p2 manages the installation in a folder, if it does. */
export async function findP2Profile(folder: string): Promise<string | undefined> {
  return findProfile(await openEclipseFolder(folder));
}
