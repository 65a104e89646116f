import { readFile, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isGzip } from "../../archive/gzip.ts";
import { isZip } from "../../archive/zip.ts";
import { WadkitError } from "../../error.ts";
import { defaultLimits } from "../../limits.ts";
import { checkSize } from "../../load/body.ts";
import type { Resource } from "../../load/transport.ts";
import type { Installation } from "../../model/installation.ts";
import type { Platform } from "../../model/platform.ts";
import { readIndexFile } from "../../p2/index-file.ts";
import { profileFormat } from "../../p2/profile.ts";
import { failingAt } from "../files.ts";
import { indexOptions } from "../image-cache.ts";
import { loadInstalledCwad } from "../load.ts";
import { findFile } from "../publish/contents.ts";
import {
  configuredPlatform,
  type EclipseFolder,
  findBundleList,
  findProfile,
  homeOfBundleList,
  newestState,
  openEclipseFolder,
} from "./eclipse-folder.ts";
import { existingPath, kindAt } from "./locations.ts";
import type { InstallationOptions } from "./options.ts";
import { readRecordedFolder } from "./recorded-state.ts";
import { readSystemCapabilities } from "./system-capabilities.ts";

/**
 * Reads what is installed from a p2 profile, a `bundles.info`, a cwad, an Eclipse folder that holds one
 * of those, a folder to which a plan has been applied, or a folder of JARs.
 * A cwad may also be given by URL.
 */
export async function readInstallation(
  location: string,
  options: InstallationOptions = {},
): Promise<Installation> {
  if (/^https?:\/\//i.test(location)) return loadInstalledCwad(location, options);
  if (location === "") throw new WadkitError("usage", "an installation's location may not be empty");
  const path = /^file:/i.test(location) ? (existingPath(location, ".") ?? location) : resolve(location);
  if (kindAt(path) !== "folder") return readRecord(path, options);
  const installation = { ...(await readFolder(path, options)), ...(await readSystemCapabilities(path)) };
  if (!options.manifests) return installation;
  const { withManifests } = await import("./bundle-list.ts");
  return withManifests(installation, await openEclipseFolder(path), options);
}

/** The fullest record that the folder has is the one to go by. */
async function readFolder(path: string, options: InstallationOptions): Promise<Installation> {
  const recorded = await readRecordedFolder(path);
  if (recorded) return recorded;
  const eclipse = await openEclipseFolder(path);
  const record =
    (await findProfile(eclipse)) ??
    (await newestState(path)) ??
    (await findBundleList(eclipse)) ??
    (await findFile(path, "UPDATE.XML"));
  const installation = record
    ? await readRecord(record, options, eclipse)
    : await readJars(eclipse.home, options);
  return onPlatform(installation, configuredPlatform(eclipse));
}

async function readRecord(
  path: string,
  options: InstallationOptions,
  eclipse?: EclipseFolder,
): Promise<Installation> {
  const limits = { ...defaultLimits, ...options.limits };
  const url = pathToFileURL(path).href;
  checkSize((await stat(path).catch(failingAt(path))).size, url, { maxBytes: limits.documentBytes });
  const resource = { url, bytes: await readFile(path).catch(failingAt(path)) };
  switch (kindOfRecord(resource)) {
    case "profile":
      return readIndexFile(
        resource,
        profileFormat(options.locale),
        { limits, signal: options.signal },
        indexOptions(options),
      );
    case "cwad":
      return loadInstalledCwad(path, options);
    case "jar": {
      const { readBundle } = await import("../publish/read-bundles.ts");
      return { units: [await readBundle(path, { ...options, installed: true })] };
    }
    case "bundles.info": {
      const { readListedUnits, startSettingsIn } = await import("./bundle-list.ts");
      const folder = eclipse ?? (await openEclipseFolder(homeOfBundleList(path)));
      return onPlatform(
        {
          units: await readListedUnits(resource, folder.home, options),
          ...startSettingsIn(resource),
          ...(await readSystemCapabilities(folder.home)),
        },
        configuredPlatform(folder),
      );
    }
  }
}

/** Goes by content, since people rename these files when they attach them to a report. */
function kindOfRecord({ url, bytes }: Resource): "profile" | "cwad" | "jar" | "bundles.info" {
  if (isGzip(bytes) || /\.profile(?:\.gz)?$/i.test(url)) return "profile";
  if (isZip(bytes)) return "jar";
  // Dropping zeros and byte-order marks makes the markup of any encoding legible.
  const start = String.fromCharCode(...bytes.subarray(0, 2048).filter((byte) => byte > 0 && byte < 128));
  if (/<profile[\s>]/.test(start)) return "profile";
  return /^\s*</.test(start) || /\.xml$/i.test(url) ? "cwad" : "bundles.info";
}

/** Where there is a `plugins` folder, the JARs elsewhere are not bundles but the likes of a Java runtime. */
async function readJars(home: string, options: InstallationOptions): Promise<Installation> {
  const { readBundleFolder } = await import("../publish/read-bundles.ts");
  const [plugins, features] = await Promise.all([findFile(home, "plugins"), findFile(home, "features")]);
  const folders = [plugins ?? home, ...(plugins && features ? [features] : [])];
  const read = await Promise.all(
    folders.map((folder) => readBundleFolder(folder, { ...options, installed: true })),
  );
  for (const warning of read.flatMap(({ warnings }) => warnings)) options.onWarning?.(warning);
  return { units: read.flatMap(({ units }) => units) };
}

/** What the installation itself records comes first. */
function onPlatform(installation: Installation, configured: Platform): Installation {
  const platform = { ...configured, ...installation.platform };
  return Object.keys(platform).length > 0 ? { ...installation, platform } : installation;
}
