import { promises as fs } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { WadkitError, type Warning } from "@wadkit/metadata";
import { checkValue, kinds } from "@wadkit/metadata/internal";
import { readInstallation } from "@wadkit/metadata/node";
import {
  findP2Profile,
  nodeDisk,
  readCurrentState,
  readRecordedInstallation,
  readSystemCapabilities,
} from "@wadkit/metadata/node/internal";
import { asWadkitError, ifPresent } from "../disk/files.ts";
import type { Profile } from "../state/profile.ts";
import { adoptable } from "./adopt.ts";
import { recoverIfPossible } from "./recover.ts";

/** Reads an installation, after clearing up behind any run that was killed. The folder may be new or empty. */
export async function openProfile(path: string): Promise<Profile> {
  checkValue("the path", path, kinds.text);
  if (path === "") throw new WadkitError("usage", "the folder of an installation may not be empty text");
  try {
    return await read(await realFolder(resolve(path)));
  } catch (error) {
    throw asWadkitError(error, path);
  }
}

async function read(folder: string): Promise<Profile> {
  const warnings: Warning[] = [];
  const found = await ifPresent(fs.stat(folder));
  if (!found) return { folder, installation: { units: [] }, warnings };
  if (!found.isDirectory())
    throw new WadkitError("usage", "this is not a folder", { url: pathToFileURL(folder).href });
  await recoverIfPossible(folder);
  const current = await readCurrentState(nodeDisk, folder);
  const p2Profile = await findP2Profile(nodeDisk, folder);
  if (!current) {
    // A plan may well go into a folder that so far holds other things.
    const onWarning = (warning: Warning): unknown =>
      warning.code === "nothing-installed" || warnings.push(warning);
    const installation = await readInstallation(folder, { onWarning });
    return { folder, installation: await adoptable(folder, installation), p2Profile, warnings };
  }
  // An Eclipse that holds p2 makes itself an empty profile when it first runs, and that manages nothing.
  const isManaged = p2Profile !== undefined && (await readInstallation(p2Profile)).units.length > 0;
  const installation = {
    ...(await readRecordedInstallation(nodeDisk, folder, current)),
    ...(await readSystemCapabilities(nodeDisk, folder)),
  };
  return {
    folder,
    installation,
    state: current.number,
    p2Profile: isManaged ? p2Profile : undefined,
    warnings,
  };
}

async function realFolder(path: string): Promise<string> {
  return (await ifPresent(fs.realpath(path))) ?? join(await realFolder(dirname(path)), basename(path));
}
