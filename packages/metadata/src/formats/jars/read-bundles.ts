import { throwIfAborted, WadkitError, type Warning } from "../../base/error.ts";
import { defaultLimits, type Limits } from "../../base/limits.ts";
import { inParallel } from "../../base/parallel.ts";
import type { Disk } from "../../io/disk.ts";
import { copyUnit, type Unit, unitLabel } from "../../model/unit.ts";
import { fileStem } from "../update-xml/file-names.ts";
import { withContents } from "./contents.ts";
import { type Derived, derive } from "./derive.ts";
import { isUnpacked, type Listing, scanFolder } from "./scan.ts";
import { completeWithin } from "./site-units.ts";
import { skipped } from "./skipped.ts";

/** How to read JARs and unpacked folders. */
export interface BundleOptions {
  /** The language for names and descriptions, such as `de_CH`. By default, English. */
  readonly locale?: string;
  /**
   * The bundles are installed already. They then have no checksums, and need nothing that only an installer
   * would add: neither their fragments nor what their p2.inf asks for.
   */
  readonly installed?: boolean;
  /** Where two files in a folder are one unit with different content, give both. By default one is skipped. */
  readonly keepClashes?: boolean;
  readonly limits?: Partial<Limits>;
  readonly signal?: AbortSignal;
}

/** The units of a folder of bundles. */
export interface BundleFolder {
  readonly units: readonly Unit[];
  /** Among them, one coded `skipped` for each JAR that is no bundle or is malformed. */
  readonly warnings: readonly Warning[];
}

/** A folder of a site, with the units of the bundles and features that are directly in it. */
export interface SiteFolder extends Listing {
  readonly units: readonly Unit[];
}

export interface Site {
  readonly folders: SiteFolder[];
  readonly warnings: Warning[];
  /** Some file was skipped for a fault of the machine, and not of its content. */
  readonly mayPass: boolean;
}

/** The wad of a bundle, or the awad of a feature, from its JAR or unpacked folder. */
export async function readBundle(disk: Disk, path: string, options: BundleOptions = {}): Promise<Unit> {
  return completeWithin([])(await deriveFrom(disk, path, options, () => {}))[0];
}

/** The units that publishing a folder would give, with `file:` URLs. Nothing is written. */
export async function readBundleFolder(
  disk: Disk,
  path: string,
  options: BundleOptions = {},
): Promise<BundleFolder> {
  return asOneFolder(await readSite(disk, path, options));
}

export function asOneFolder({ folders, warnings }: Site): BundleFolder {
  return { units: folders.flatMap(({ units }) => units), warnings };
}

/** Each folder comes after its subfolders. */
export async function readSite(disk: Disk, path: string, options: BundleOptions): Promise<Site> {
  return readListed(disk, await listSite(disk, path, options), options);
}

export async function listSite(disk: Disk, path: string, options: BundleOptions): Promise<Listing[]> {
  const root = disk.resolve(path);
  return (await isUnpacked(disk, root))
    ? [{ path: root, candidates: [root], xmlFiles: [], subfolders: [] }]
    : scanFolder(disk, root, { ...defaultLimits, ...options.limits });
}

export async function readListed(
  disk: Disk,
  listings: readonly Listing[],
  options: BundleOptions,
): Promise<Site> {
  const warnings: Warning[] = [];
  const contents: Derived[][] = [];
  let mayPass = false;
  for (const { candidates } of listings) {
    const results = await inParallel(candidates, (candidate) => tryDerive(disk, candidate, options));
    warnings.push(...results.flatMap((result) => result.warnings));
    mayPass ||= results.some((result) => result.mayPass);
    const derived = results.flatMap((result) => result.derived ?? []);
    contents.push(withoutDuplicates(disk, derived, options, warnings));
  }
  const complete = completeWithin(options.installed ? [] : contents.flat());
  const folders = listings.map((listing, index) => ({
    ...listing,
    units: contents[index].flatMap(complete),
  }));
  return { folders, warnings, mayPass };
}

export async function deriveFrom(
  disk: Disk,
  path: string,
  { locale, installed, limits: chosen, signal }: BundleOptions,
  warn: (warning: Warning) => void,
): Promise<Derived> {
  throwIfAborted(signal);
  const limits = { ...defaultLimits, ...chosen };
  return withContents(disk, path, limits, async (contents) => {
    const derived = await derive(contents, { warn, limits, locale, installed });
    if (contents.unpacked || installed) return derived;
    const measures = await disk.measure(path);
    const measured = (unit: Unit): Unit =>
      copyUnit(unit, {
        artifacts: unit.artifacts.map((it) => (it.url === contents.url ? { ...it, ...measures } : it)),
      });
    return { ...derived, unit: measured(derived.unit), extras: derived.extras.map(measured) };
  });
}

export async function tryDerive(
  disk: Disk,
  path: string,
  options: BundleOptions,
): Promise<{ derived?: Derived; warnings: Warning[]; mayPass?: boolean }> {
  const warnings: Warning[] = [];
  try {
    return { derived: await deriveFrom(disk, path, options, (warning) => warnings.push(warning)), warnings };
  } catch (error) {
    if (!(error instanceof WadkitError) || error.code === "aborted") throw error;
    return { warnings: [skipped(disk, error, path)], mayPass: ["io", "not-found"].includes(error.code) };
  }
}

/** One unit may lie in a folder under two names, as links often make it. `ID_VERSION.jar` is preferred, and a folder comes last. */
function withoutDuplicates(
  disk: Disk,
  all: readonly Derived[],
  { keepClashes }: BundleOptions,
  warnings: Warning[],
): Derived[] {
  const urlOf = ({ unit }: Derived): string => unit.origin?.url ?? "";
  const checksumOf = ({ unit, extras }: Derived): string | undefined =>
    [unit, ...extras].flatMap(({ artifacts }) => artifacts)[0]?.checksums?.["sha-256"];
  const rank = (derived: Derived): number =>
    Number(urlOf(derived).endsWith("/")) - Number(urlOf(derived).endsWith(`/${fileStem(derived.unit)}.jar`));
  const kept = new Map<string, Derived>();
  const clashes: Derived[] = [];
  for (const derived of all.toSorted((a, b) => rank(a) - rank(b))) {
    const label = unitLabel(derived.unit);
    const first = kept.get(label);
    if (!first) kept.set(label, derived);
    else if (checksumOf(first) === checksumOf(derived)) continue;
    else if (keepClashes) clashes.push(derived);
    else {
      const message = `skipped: ${decodeURIComponent(disk.basename(urlOf(first)))} is ${label} too, with other content`;
      warnings.push({ code: "skipped", message, location: { url: urlOf(derived) } });
    }
  }
  return [...kept.values(), ...clashes];
}
