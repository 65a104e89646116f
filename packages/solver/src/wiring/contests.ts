import { hasAny, none, type UnitId } from "../catalog/unit-ids.ts";
import type { Bundles } from "./bundles.ts";
import type { Package } from "./packages.ts";

/** A package that has more than one exporter, and so can be seen twice. */
export interface Contest {
  readonly name: Package;
  readonly importers: readonly UnitId[];
  /** The bundles that have a capability which uses it. */
  readonly users: readonly UnitId[];
}

/** In the order of their names. */
export function contestsAmong(bundles: Bundles): Contest[] {
  const contests: Contest[] = [];
  for (const name of bundles.packages.contestable) {
    if (!hasAny(bundles.has, name.importers ?? none) && !hasAny(bundles.has, name.users ?? none)) continue;
    if (bundles.exportsOf(name).size < 2) continue;
    contests.push({
      name,
      importers: bundles.hostsAmong(name.importers),
      users: bundles.hostsAmong(name.users),
    });
  }
  return contests.sort((a, b) => (a.name.name < b.name.name ? -1 : 1));
}
