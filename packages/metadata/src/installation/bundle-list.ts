import { WadkitError } from "../base/error.ts";
import { inParallel } from "../base/parallel.ts";
import { type BundleLine, parseBundlesInfo, unitOfLine } from "../formats/bundles-info/bundles-info.ts";
import { defaultStart } from "../formats/instructions/start-levels.ts";
import { readBundle } from "../formats/jars/read-bundles.ts";
import type { Disk } from "../io/disk.ts";
import type { Resource } from "../io/transport.ts";
import { frameworkId } from "../model/eclipse-names.ts";
import type { Installation } from "../model/installation.ts";
import { type Capability, namespaces } from "../model/requirement.ts";
import { copyUnit, createUnit, isFromManifest, type Unit, unitLabel } from "../model/unit.ts";
import { type EclipseFolder, findBundleList } from "./eclipse-folder.ts";
import { existingPath } from "./locations.ts";
import type { InstallationOptions } from "./options.ts";

/** The units of a bundles.info: in full where their JARs are there to be read, and otherwise by name. */
export async function readListedUnits(
  disk: Disk,
  { bytes, url }: Resource,
  home: string,
  options: InstallationOptions,
): Promise<Unit[]> {
  const listed = [...new Map(parseBundlesInfo(bytes, url).map((line) => [unitLabel(line), line])).values()];
  const copies = new Map<string, number>();
  for (const { id } of listed) copies.set(id, (copies.get(id) ?? 0) + 1);
  const manifests = await inParallel(listed, (line) => readListed(disk, line, home, options));

  const absent = manifests.filter((manifest) => manifest === undefined).length;
  if (absent > 0) {
    const message = `${absent} of the ${listed.length} listed bundles are not on disk, so what they require and export is not known`;
    options.onWarning?.({ code: "bundles-absent", message, location: { url } });
  }
  return listed.map((line, position) => {
    const manifest = manifests[position];
    const isAlone = copies.get(line.id) === 1;
    // Singletons that the list has side by side must not stand in the way of every plan.
    if (typeof manifest === "object")
      return isAlone || options.manifests ? manifest : copyUnit(manifest, { singleton: false });
    if (manifest !== undefined) {
      const message = `${unitLabel(line)} is known by name only: ${manifest}`;
      options.onWarning?.({ code: "bundle-unreadable", message, location: line.origin });
    }
    return unitOfLine(line, isAlone);
  });
}

/** An installation in which each listed bundle provides and requires, at run time, what its manifest says. */
export async function withManifests(
  disk: Disk,
  installation: Installation,
  eclipse: EclipseFolder,
  options: InstallationOptions,
): Promise<Installation> {
  const path = await findBundleList(disk, eclipse);
  const bytes = path && (await disk.readIfPresent(path));
  if (!path || !bytes) return installation;
  const lines = new Map(parseBundlesInfo(bytes, disk.toUrl(path)).map((line) => [unitLabel(line), line]));
  const isRunTime = ({ namespace }: Capability): boolean =>
    namespace === namespaces.package || namespace === namespaces.bundle;
  const units = await inParallel(installation.units, async (unit) => {
    const line = lines.get(unitLabel(unit));
    const manifest =
      line && !isFromManifest(unit) ? await readListed(disk, line, eclipse.home, options) : undefined;
    if (typeof manifest !== "object") return unit;
    const { singleton, unsupported, filter = unit.filter } = manifest;
    return createUnit({
      ...copyUnit(unit, { singleton, unsupported, filter, partial: false }),
      provides: [...manifest.provides, ...unit.provides.filter((capability) => !isRunTime(capability))],
      requires: [
        ...manifest.requires,
        ...unit.requires.filter(({ namespace }) => namespace === namespaces.unit),
      ],
    });
  });
  return { ...installation, units };
}

/** How the listed bundles start, where that is not as usual. */
export function startSettingsIn({ bytes, url }: Resource): Pick<Installation, "startSettings"> {
  const settings = parseBundlesInfo(bytes, url)
    .filter(
      ({ id, startLevel, started }) => id !== frameworkId && (started || startLevel !== defaultStart.level),
    )
    .map(({ id, startLevel, started }) => [id, { level: Math.max(startLevel, -1), started }]);
  return settings.length > 0 ? { startSettings: Object.fromEntries(settings) } : {};
}

/** The bundle's unit, or why its file is of no use, or nothing if there is no file. */
async function readListed(
  disk: Disk,
  line: BundleLine,
  home: string,
  { locale, limits, signal, manifests }: InstallationOptions,
): Promise<Unit | string | undefined> {
  const path = existingPath(disk, line.location, home);
  if (path === undefined) return undefined;
  try {
    const unit = await readBundle(disk, path, { installed: true, locale, limits, signal });
    return unitLabel(unit) === unitLabel(line) ? unit : `its file holds ${unitLabel(unit)}`;
  } catch (error) {
    if (!(error instanceof WadkitError) || error.code === "aborted") throw error;
    return manifests ? copyUnit(unitOfLine(line, false), { unsupported: [error.message] }) : error.message;
  }
}
