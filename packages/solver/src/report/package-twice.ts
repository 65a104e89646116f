// Two versions of a package are harmless until they meet: `app` gets p from lib 1, and calls `util`, which
// gets p from lib 2. Where util's exports have `uses`, the planner has checked that. Where they have none,
// only the user can judge, and only if the two did not come to them as parts of one feature or product.

import { compareVersions, namespaces, type Warning } from "@wadkit/metadata";
import { memoised, memoisedFor } from "@wadkit/metadata/internal";
import type { Catalog } from "../catalog/catalog.ts";
import { isDescription } from "../catalog/java.ts";
import { ascending, none, type UnitId, type UnitSet } from "../catalog/unit-ids.ts";
import { JAVA } from "../catalog/uses-conflict.ts";
import type { View } from "../catalog/view.ts";
import { listOf, nameOf } from "../explain/phrases.ts";
import type { Best } from "../search/find-best.ts";
import { Bundles } from "../wiring/bundles.ts";

export function packagesTwice(view: View, { units, has }: Best, added: readonly UnitId[]): Warning[] {
  const { catalog } = view;
  const shippedWith = shipments(view, units, has);
  if (
    shippedWith.some((all) => units.every((unit) => all.has(unit) || !catalog.units[unit].artifacts.length))
  )
    return [];
  const doubled = new Set(
    added
      .flatMap((unit) => rivalsOf(catalog, unit))
      .filter(({ unit }) => has[unit])
      .map(({ name }) => name),
  );
  if (doubled.size === 0) return [];
  const isTogether = (a: UnitId, b: UnitId): boolean => shippedWith.some((all) => all.has(a) && all.has(b));
  const bundles = new Bundles(view, units, has);
  const sourcesOf = memoised((bundle: UnitId) =>
    memoised((name: string): UnitId[] => {
      const [imported] = bundles.importsOf(bundle)(name);
      const exports = bundles.exportsOf(name);
      const required = bundles.requiredBundlesOf(bundle).flatMap(({ sources }) => sources);
      const sources =
        imported?.sources ?? [{ bundle }, ...required].filter((source) => exports.has(source.bundle));
      return sources.map((source) => source.bundle);
    }),
  );
  const meetings = new Map<string, { user: UnitId; other: UnitId; pair: UnitId[]; names: Set<string> }>();
  for (const user of units) {
    const names = catalog.hostOf(user)
      ? none
      : [...doubled].filter((name) => sourcesOf(user)(name).length > 0);
    for (const other of names.length > 0 ? suppliersOf(view, user, has) : none) {
      if (catalog.hasUses(other) || isTogether(user, other)) continue;
      for (const name of names) {
        const [ours, theirs] = [sourcesOf(user)(name), sourcesOf(other)(name)];
        if (theirs.length === 0 || ours.some((unit) => theirs.includes(unit) || unit === other)) continue;
        const pair = [ours[0], theirs[0]];
        if (pair.includes(JAVA) || [user, other, ...pair].every((unit) => catalog.isInstalled[unit]))
          continue;
        const key = pair.toSorted(ascending).join();
        const meeting = meetings.get(key) ?? { user, other, pair, names: new Set<string>() };
        meetings.set(key, meeting);
        meeting.names.add(name);
      }
    }
  }
  return [...meetings.values()].map(({ user, other, pair, names }) => {
    const [first, second, ours, theirs] = [user, other, ...pair].map((unit) => nameOf(catalog, unit));
    const message = `${first} gets package ${listOf([...names], "and", 2)} from ${ours}, and depends on ${second}, which gets it from ${theirs}; there is no "uses" to show that this is safe, so prefer versions that agree`;
    return { code: "package-twice", message };
  });
}

/** The other units of the plan that a unit cannot do without. */
function suppliersOf(view: View, unit: UnitId, has: UnitSet): Set<UnitId> {
  const needs = view.needsOf(unit).filter(({ necessity }) => necessity === "mandatory");
  return new Set(needs.flatMap(({ candidates }) => candidates.find((candidate) => has[candidate]) ?? []));
}

/** For each awad of the plan that no other leads to, all that it leads to. */
function shipments(view: View, units: readonly UnitId[], has: UnitSet): Set<UnitId>[] {
  const awads = units.filter((unit) => view.catalog.units[unit].kind === "awad");
  const inner = new Set(awads.flatMap((awad) => [...suppliersOf(view, awad, has)]));
  return awads
    .filter((awad) => !inner.has(awad))
    .map((awad) => {
      const all = new Set([awad]);
      for (const unit of all) {
        for (const { necessity, candidates, greedy } of view.needsOf(unit))
          if (greedy && necessity !== "forbidden")
            for (const each of candidates) if (has[each]) all.add(each);
      }
      return all;
    });
}

/** The other units that export a package of this one's at another version. */
const rivalsOf = memoisedFor((catalog: Catalog, unit: UnitId): { unit: UnitId; name: string }[] => {
  const rivals: { unit: UnitId; name: string }[] = [];
  for (const { namespace, name, version } of isDescription(catalog.units[unit])
    ? none
    : catalog.units[unit].provides) {
    if (namespace !== namespaces.package) continue;
    for (const { unit: other, capability } of catalog.provided(namespace, name)) {
      if (other === unit || isDescription(catalog.units[other])) continue;
      // Two versions of one bundle hold two versions of its packages, even if the exports do not say so.
      const differs =
        catalog.families[other] === catalog.families[unit] ||
        compareVersions(version, capability.version) !== 0;
      if (differs) rivals.push({ unit: other, name });
    }
  }
  return rivals;
});
