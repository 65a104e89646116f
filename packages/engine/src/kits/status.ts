import {
  appliesTo,
  compareVersions,
  type Installation,
  namespaces,
  type Platform,
  type Unit,
  unitLabel,
  unitMeets,
  WadkitError,
} from "@wadkit/metadata";
import { withoutCredentials } from "@wadkit/metadata/internal";
import { isKit } from "../state/kit-marks.ts";
import { checkProfile, type Profile } from "../state/profile.ts";
import { findKit, type NamedKit, recordNamed } from "./catalogue.ts";
import { linksAmong } from "./dependence.ts";
import type { KitPlanOptions } from "./install.ts";
import { interpret, settleBundle, type Wanted } from "./kit-bundles.ts";
import type { KitRecord } from "./kit-unit.ts";
import type { KitSources } from "./locations.ts";
import { parseKitScript } from "./script.ts";
import { kitSources } from "./sources.ts";

/** One of a kit's bundles. */
export interface KitBundleStatus {
  /** `present` is there, but not through this kit. `unavailable` is not there and cannot be fetched. */
  readonly status: "installed" | "present" | "not installed" | "unavailable";
  readonly location: string;
  readonly start: boolean;
  /** `ID/VERSION`, unless it is unavailable. */
  readonly unit?: string;
  readonly problem?: string;
  /** What it requires, and who in the kit or the installation provides that. Java's own packages have no provider. */
  readonly dependencies: readonly {
    readonly name: string;
    readonly optional: boolean;
    readonly providers: readonly string[];
  }[];
  /** The units of the kit or the installation that need it. */
  readonly dependents: readonly string[];
}

/** Where a kit stands in an installation. */
export interface KitStatus {
  /** `present` means that its bundles are all there, but not through this kit. */
  readonly status: "installed" | "not installed" | "present" | "bad script";
  readonly name?: string;
  readonly script: string;
  /** For a bad script, the first fault and its line. */
  readonly message?: string;
  readonly line?: number;
  readonly bundles: readonly KitBundleStatus[];
}

type Row = Pick<KitBundleStatus, "status" | "location" | "start" | "problem"> & { readonly unit?: Unit };

/** The status of the kit that `target` names. An installed kit is told from its record, not from its script. */
export async function kitStatus(
  profile: Profile,
  target: string,
  options: KitPlanOptions,
): Promise<KitStatus> {
  checkProfile(profile);
  const { installation } = profile;
  const sources = await kitSources(profile, options);
  const known = recordNamed(installation, target);
  const kit: NamedKit = known
    ? { name: known.name, url: known.script, record: known }
    : await findKit(installation, target, sources);
  const about = { name: kit.name, script: kit.url };
  let wanted: readonly Wanted[] = [];
  try {
    if (kit.script) wanted = interpret(parseKitScript(kit.script.bytes, kit.script.url), sources).wanted;
  } catch (error) {
    if (!(error instanceof WadkitError)) throw error;
    return {
      status: "bad script",
      ...about,
      message: error.reason,
      line: error.location?.line ?? 1,
      bundles: [],
    };
  }
  const rows = kit.record
    ? recordedRows(kit.record, installation)
    : await scriptRows(wanted, installation, sources, kit.url);
  const isPresent = rows.length > 0 && rows.every(({ status }) => status === "present");
  const otherwise = isPresent ? "present" : "not installed";
  return {
    status: kit.record ? "installed" : otherwise,
    ...about,
    bundles: described(rows, installation, options.platform),
  };
}

function recordedRows({ unit: kit, holdings }: KitRecord, { units }: Installation): Row[] {
  return holdings.map(({ id, location, start, own }, at) => {
    const requirement = kit.requires.at(at);
    const versions = units.filter((unit) => unit.id === id && (!requirement || unitMeets(unit, requirement)));
    const [unit] = versions.sort((a, b) => compareVersions(b.version, a.version));
    return { status: own ? "installed" : "present", location, start, unit };
  });
}

async function scriptRows(
  wanted: readonly Wanted[],
  installation: Installation,
  sources: KitSources,
  script: string,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const each of wanted) {
    try {
      const { location, unit, skipped } = await settleBundle(each, installation, { ...sources, script });
      rows.push({ status: skipped ? "present" : "not installed", location, start: each.start, unit });
    } catch (error) {
      if (!(error instanceof WadkitError) || error.code === "aborted") throw error;
      rows.push({
        status: "unavailable",
        location: withoutCredentials(each.urls[0]),
        start: each.start,
        problem: error.message,
      });
    }
  }
  return rows;
}

function described(rows: readonly Row[], installation: Installation, platform: Platform): KitBundleStatus[] {
  const units = [...new Set([...installation.units, ...rows.flatMap(({ unit }) => unit ?? [])])].filter(
    (unit) => !isKit(unit),
  );
  const links = linksAmong(units, platform);
  return rows.map(({ unit, ...row }) => ({
    ...row,
    unit: unit && unitLabel(unit),
    dependencies: (unit?.requires ?? [])
      .filter(
        ({ namespace, necessity, filter }) =>
          namespace !== namespaces.environment && necessity !== "forbidden" && appliesTo(filter, platform),
      )
      .map((requirement) => ({
        name: `${requirement.name ?? requirement.namespace} ${requirement.range.text}`.trim(),
        optional: requirement.necessity !== "mandatory",
        providers: units.filter((other) => unitMeets(other, requirement)).map(unitLabel),
      })),
    dependents: [
      ...new Set(
        links
          .filter((link) => unit && link.unit !== unit && link.providers.includes(unit))
          .map((link) => unitLabel(link.unit)),
      ),
    ],
  }));
}
