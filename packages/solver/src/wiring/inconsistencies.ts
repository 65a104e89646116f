import { fragmentNamespace } from "@wadkit/metadata/internal";
import { createNeed, type Need } from "../catalog/need.ts";
import { ascending, type UnitId } from "../catalog/unit-ids.ts";
import { JAVA } from "../catalog/uses-conflict.ts";
import type { Clock } from "../sat/clock.ts";
import type { Bundles } from "./bundles.ts";
import { Consistency } from "./consistency.ts";
import type { Contest } from "./contests.ts";
import { declared, declaredImports, exportedBy, mayPass, possibleHosts } from "./declarations.ts";
import type { Fault } from "./faults.ts";
import type { Obstacle } from "./obstacle.ts";
import type { Precedent } from "./precedent.ts";
import { Wirings } from "./wirings.ts";

/** Each fault in a wiring rules out the choices behind it, until a wiring has none or no choice is left. */
export async function inconsistencies(
  bundles: Bundles,
  contests: readonly Contest[],
  clock: Clock,
  precedent?: Precedent,
): Promise<Obstacle[]> {
  if (precedent?.serves(bundles, contests)) return [];
  const blamed = new Set<UnitId>();
  const wirings = new Wirings(clock);
  let consistency = new Consistency(bundles, wirings.wire);
  const obstacles: Obstacle[] = [];
  for (;;) {
    const hopeless = await wirings.next();
    if (hopeless) {
      const { bundle } = hopeless[0].conflict;
      const [part] = hopeless[0].sockets.filter(
        (socket) => socket.bundle === bundle && socket.declarer !== bundle,
      );
      obstacles.push({ culprit: part?.declarer ?? bundle, need: needAgainst(bundles, hopeless) });
      // Carry on without the bundle to blame, so that one check finds all that is wrong.
      blamed.add(bundle);
      wirings.forget(bundle);
      continue;
    }
    consistency = consistency.after(wirings.moved);
    const faults = consistency.faultsOf(contests, blamed);
    if (faults.length === 0) break;
    wirings.ruleOut(faults);
  }
  if (obstacles.length === 0) precedent?.follow(bundles, wirings.unusual, wirings.wire);
  return obstacles;
}

/**
 * Taking away a provider of a mandatory requirement cannot cure the faults. So they depend only on the
 * bundles that have them, on the fragments involved, and on what optional requirements are wired to. The
 * cure is another source for one of the sockets, another host for a fragment that is one, or a fragment
 * that changes what a bundle sees.
 */
function needAgainst(bundles: Bundles, faults: readonly Fault[]): Need {
  const { view, has } = bundles;
  const { conflict } = faults[0];
  const sockets = faults.flatMap((fault) => fault.sockets);
  const names = faults.flatMap(({ conflict }) => [
    conflict.packageName,
    ...conflict.through.map(({ name }) => name),
  ]);
  const involved = new Set([
    ...faults.map((fault) => fault.conflict.bundle),
    ...sockets.flatMap(({ sources }) => sources.map(({ bundle }) => bundle)),
  ]);
  const exports = names.flatMap((name) => [...bundles.exportsNamed(name).values()].flat());
  const ofFragments = [...sockets, ...exports.filter(({ bundle }) => involved.has(bundle))].filter(
    ({ bundle, declarer }) => declarer !== bundle && declarer !== JAVA,
  );
  const optional = sockets.filter(({ requirement }) => requirement.necessity !== "mandatory");
  const given = new Set([
    ...faults.map((fault) => fault.conflict.bundle),
    ...[...ofFragments, ...optional.flatMap(({ sources }) => sources)].flatMap(({ bundle, declarer }) =>
      declarer === JAVA ? [] : [bundle, declarer],
    ),
  ]);
  given.delete(conflict.bundle);
  const cures = new Set([
    ...sockets.flatMap(({ declarer, requirement }) =>
      view.wirable(declarer, requirement, view.providers(requirement)),
    ),
    ...sockets.flatMap(({ sources }) =>
      sources.flatMap(({ declarer }) => (declarer === JAVA ? [] : possibleHosts(view, declarer))),
    ),
  ]);
  const bearsOn = (fragment: UnitId, name: string): boolean =>
    exportedBy(view, fragment).includes(name) ||
    declaredImports(view, fragment, name).length > 0 ||
    declared(view, fragment, "requiredBundles").some((each) => mayPass(view, each, name));
  for (const host of involved) {
    for (const { unit } of host === JAVA
      ? []
      : view.catalog.provided(fragmentNamespace, view.catalog.units[host].id))
      if (possibleHosts(view, unit).includes(host) && names.some((name) => bearsOn(unit, name)))
        cures.add(unit);
  }
  const hasJava = sockets.some(({ sources }) => sources.some(({ declarer }) => declarer === JAVA));
  const isCure = (unit: UnitId): boolean =>
    !has[unit] && view.admits(unit) && !(hasJava && view.java.includes(unit));
  const candidates = [...cures].filter(isCure).sort(ascending);
  return createNeed(
    conflict.bundle,
    candidates,
    { kind: "uses", conflict },
    { given: [...given].sort(ascending) },
  );
}
