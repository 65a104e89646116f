import { pathToFileURL } from "node:url";
import {
  type Fingerprint,
  type Installation,
  type PlanOutline,
  type Unit,
  WadkitError,
} from "@wadkit/metadata";
import { fingerprint } from "@wadkit/metadata/internal";
import { anchorKitSettings } from "../kits/anchor.ts";
import type { Profile } from "../profile/profile.ts";
import { operandsOf } from "./operands.ts";
import { type Outcome, type PerformOptions, perform } from "./perform.ts";
import { defaultPhases } from "./phases.ts";

/** A plan with the units that it installs. What `readSavedPlan` gives is one. */
export interface Planned<P extends PlanOutline = PlanOutline> {
  readonly plan: P;
  /** Where a unit is there twice, the first counts, and the other is a second source for its artifacts. */
  readonly units: readonly Unit[];
  /** The installation that the plan was made for. */
  readonly installed?: Fingerprint;
  /** The Java that the request named, if it did. */
  readonly java?: Installation["java"];
}

/** Carries a plan out through the default phases, and records its roots, platform and Java. */
export async function applyPlan(
  profile: Profile,
  planned: Planned,
  options: PerformOptions = {},
): Promise<Outcome> {
  const { plan, units } = planned;
  if (plan.status !== "ok") throw new WadkitError("usage", "there is no plan to apply");
  checkFit(profile, planned);
  const operands = operandsOf(plan, profile.installation, units);
  return perform(profile, defaultPhases, operands, {
    roots: plan.roots,
    platform: await anchorKitSettings(profile, plan.platform),
    java: planned.java,
    alternatives: units,
    summary: "apply",
    ...options,
    force: options.force ?? false,
  });
}

/** Throws the error coded `stale` if a plan was made for another installation than this. */
export function checkFit({ folder, installation }: Profile, { installed }: Planned): void {
  if (!installed) return;
  const now = fingerprint(installation);
  const lacking = (a: readonly string[], b: readonly string[], what: string): string[] =>
    a.filter((label) => !b.includes(label)).map((label) => `${label} ${what}`);
  const ofUnits = [
    ...lacking(now.units, installed.units, "is installed now"),
    ...lacking(installed.units, now.units, "is not installed"),
  ];
  const ofRoots = [
    ...lacking(now.roots, installed.roots, "is a root now"),
    ...lacking(installed.roots, now.roots, "is not a root"),
  ];
  const differences = ofUnits.length > 0 ? ofUnits : ofRoots;
  if (differences.length === 0) return;
  const listed = differences.slice(0, 3).join(", ") + (differences.length > 3 ? ", and more" : "");
  const reason = `the installation has changed from the state that the plan was made for (${listed}); plan again`;
  throw new WadkitError("stale", reason, { url: pathToFileURL(folder).href });
}
