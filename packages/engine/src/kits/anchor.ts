import { promises as fs } from "node:fs";
import { resolve } from "node:path";
import type { Platform } from "@wadkit/metadata";
import { isLocal, isUrl } from "@wadkit/metadata/internal";
import type { Profile } from "../state/profile.ts";
import { below, settingNames } from "./locations.ts";
import { kitSources } from "./sources.ts";

/**
 * The platform as it is to be recorded: where a new setting of kits is a path from the working folder, it
 * is made absolute, since the next command may be run from elsewhere.
 */
export async function anchorKitSettings(profile: Profile, platform: Platform): Promise<Platform> {
  const isNew = (name: string): boolean =>
    !!platform[name]?.trim() && platform[name] !== profile.installation.platform?.[name];
  if (!Object.values(settingNames).some(isNew)) return platform;
  const { scriptBase } = (await kitSources(profile, { properties: platform })).settings;
  const anchored = { ...platform };
  for (const name of [settingNames.list, settingNames.startup].filter(isNew)) {
    if (await isFileHere(platform[name].trim(), scriptBase)) anchored[name] = absolute(platform[name]);
  }
  if (isNew(settingNames.scriptBase))
    anchored[settingNames.scriptBase] = absolute(platform[settingNames.scriptBase]);
  if (isNew(settingNames.folders) && !(scriptBase && isLocal(scriptBase))) {
    const folders = platform[settingNames.folders].replaceAll("\\", "/").split(";");
    anchored[settingNames.folders] = folders
      .filter((folder) => folder.trim())
      .map(absolute)
      .join(";");
  }
  return anchored;
}

function absolute(written: string): string {
  const location = written.trim();
  return isUrl(location) ? location : resolve(location);
}

/** It may also be a kit's name or number, or lie below the script base, which comes first. */
async function isFileHere(location: string, scriptBase: string | undefined): Promise<boolean> {
  if (isUrl(location) || /^\d+$/.test(location)) return false;
  const isFile = (path: string | URL): Promise<boolean> =>
    fs.stat(path).then(
      (found) => found.isFile(),
      () => false,
    );
  for (const url of scriptBase === undefined ? [] : below(scriptBase, location)) {
    if (!isLocal(url) || (await isFile(new URL(url)))) return false;
  }
  return isFile(location);
}
