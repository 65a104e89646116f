import { type Unit, unitLabel, WadkitError } from "@wadkit/metadata";
import { fingerprint, quote } from "@wadkit/metadata/internal";
import { createPlanner, type Plan } from "@wadkit/solver";
import type { Planned } from "../perform/planned.ts";
import { isKit } from "../state/kit-marks.ts";
import { checkProfile, type Profile } from "../state/profile.ts";
import { findKit, recordNamed } from "./catalogue.ts";
import { brokenLinks, type Link, linksAmong } from "./dependence.ts";
import type { KitPlanOptions } from "./install.ts";
import { installedKits } from "./kit-unit.ts";
import { kitSources } from "./sources.ts";

/** How to remove a kit. */
export interface KitUninstallOptions extends KitPlanOptions {
  /** Where others depend on the kit: remove only what nothing needs, or remove them too. */
  readonly remove?: "independent" | "all";
}

/** Something outside a kit that cannot do without it. */
export interface Dependent {
  readonly unit: string;
  /** The kit's bundles that it needs, or the other dependents through which it needs them. */
  readonly needs: readonly string[];
  /** Its name, if it is a kit itself. */
  readonly kit?: string;
}

/** A plan that removes a kit. */
export interface KitUninstall {
  readonly name: string;
  readonly dependents: readonly Dependent[];
  /** For `applyPlan`. Absent if there are dependents and the options do not say what to do about them. */
  readonly planned?: Planned<Plan>;
}

/** Plans the removal of the kit that `target` names. What another kit holds, or the user asked for, stays. */
export async function planKitUninstall(
  profile: Profile,
  target: string,
  options: KitUninstallOptions,
): Promise<KitUninstall> {
  checkProfile(profile);
  const { installation } = profile;
  const { platform, java = installation.java, signal, remove } = options;
  const record =
    recordNamed(installation, target) ??
    (await findKit(installation, target, await kitSources(profile, options))).record;
  if (!record) throw new WadkitError("usage", `the kit ${quote(target)} is not installed`);
  const planner = createPlanner({ units: [], installed: installation, platform });
  const without = (units: readonly Unit[]): Promise<Plan> =>
    planner.plan({ uninstall: units.map(unitLabel), java }, { signal });

  // Whatever stays once the awad has gone is held by something outside the kit.
  const alone = await without([record.unit]);
  const installed = fingerprint(installation);
  const { name } = record;
  if (alone.status !== "ok")
    return { name, dependents: [], planned: { plan: alone, units: [], installed, java } };
  const labels = new Set(alone.units);
  const staying = installation.units.filter((unit) => labels.has(unitLabel(unit)));
  const shared = installedKits(installation).flatMap((kit) =>
    kit.unit === record.unit ? [] : kit.holdings.map(({ id }) => id),
  );
  const isOwn = ({ id }: Unit): boolean =>
    record.holdings.some((holding) => holding.own && holding.id === id) && !shared.includes(id);
  const held = staying.filter((unit) => isOwn(unit) && !installed.roots.includes(unitLabel(unit)));
  const links = linksAmong(staying, platform);
  const broken = brokenLinks(links, new Set(held));
  const dependents = dependentsOf(broken);
  if (dependents.length > 0 && !remove) return { name, dependents };

  const going = remove === "all" ? [...held, ...broken.map(({ unit }) => unit)] : independent(held, links);
  const plan = going.length > 0 ? await without([record.unit, ...new Set(going)]) : alone;
  return { name, dependents, planned: { plan, units: [], installed, java } };
}

/** Those that can go with nothing broken. One that stays keeps what it needs in turn. */
function independent(held: readonly Unit[], links: readonly Link[]): Unit[] {
  const going = new Set(held);
  for (let [link] = brokenLinks(links, going); link; [link] = brokenLinks(links, going))
    going.delete(link.providers[0]);
  return [...going];
}

function dependentsOf(broken: readonly Link[]): Dependent[] {
  return [...new Set(broken.map(({ unit }) => unit))].map((unit) => ({
    unit: unitLabel(unit),
    needs: [...new Set(broken.flatMap((link) => (link.unit === unit ? link.providers.map(unitLabel) : [])))],
    kit: isKit(unit) ? unit.details.name : undefined,
  }));
}
