// A validation checks nearly the same bundles on each platform. So the wiring that served on one is tried on the next,
// and is checked only for the bundles that could notice the difference.
import { namespaces, type Requirement } from "@wadkit/metadata";
import { append, groupBy } from "@wadkit/metadata/internal";
import { none, type UnitId, type UnitSet } from "../catalog/unit-ids.ts";
import type { Bundles, Socket, Source } from "./bundles.ts";
import type { Wiring } from "./class-space.ts";
import { Consistency } from "./consistency.ts";
import type { Contest } from "./contests.ts";
import { filteredRequirementsOf, wiredRequirementsOf } from "./declarations.ts";
import { leadingTo, type Package } from "./packages.ts";

interface Choice {
  readonly socket: Socket;
  readonly source: Source | undefined;
}

/** The last large set of bundles that had no fault, and how it was wired. It serves the views of one catalog. */
export class Precedent {
  private last: { readonly bundles: Bundles; readonly has: UnitSet } | undefined;
  /** Of the sockets that do not take their first source. */
  private choices: ReadonlyMap<Requirement, readonly Choice[]> = new Map();
  /** By unit: those that could be wired to it, or share a class space with it, among the `linked`. */
  private readonly dependents = new Map<UnitId, UnitId[]>();
  private readonly linked = new Set<UnitId>();

  /** Takes a set that has no fault under a wiring in which only the `unusual` sockets pass over their first source. */
  follow(bundles: Bundles, unusual: readonly Socket[], wire: Wiring): void {
    const choices = unusual.map((socket) => ({ socket, source: wire(socket) }));
    // Other imports than p2's go unwired only for a fault, which another set may not have.
    if (choices.some(({ socket, source }) => !source && !socket.requirement.partial)) return;
    if (this.moveTo(bundles)) this.choices = groupBy(choices, ({ socket }) => socket.requirement);
  }

  /** Whether the same choices leave another set with no fault. */
  serves(bundles: Bundles, contests: readonly Contest[]): boolean {
    if (!this.last) return false;
    const consistency = new Consistency(bundles, this.wire, this.affected(this.last, bundles, contests));
    if (consistency.faultsOf(contests, new Set()).length > 0) return false;
    this.moveTo(bundles);
    return true;
  }

  private moveTo(bundles: Bundles): boolean {
    const isLarge = bundles.units.length > (this.last?.bundles.units.length ?? 0) / 2;
    if (isLarge) this.last = { bundles, has: bundles.has.slice() };
    return isLarge;
  }

  private readonly wire: Wiring = (socket) => {
    const choices = this.choices.get(socket.requirement);
    return choices ? sourceLike(choices, socket) : socket.sources[0];
  };

  /** The units that differ, and all that could be wired to those, however indirectly. Nothing stands for all. */
  private affected(
    { bundles: before, has: had }: NonNullable<Precedent["last"]>,
    bundles: Bundles,
    contests: readonly Contest[],
  ): UnitSet | undefined {
    const { view, has, system } = bundles;
    const { catalog, java } = view;
    if (java !== before.view.java || system !== before.system) return undefined;
    const leading = leadingTo(contests.map(({ name }) => name));
    const appliesOtherwise = ({ filter }: Requirement): boolean =>
      view.applies(filter) !== before.view.applies(filter);
    const pending = before.units.filter((unit) =>
      has[unit] === 0
        ? !isInert(bundles, unit, leading)
        : filteredRequirementsOf(catalog, unit).some(appliesOtherwise),
    );
    for (const unit of bundles.units)
      if (had[unit] === 0 && !isInert(bundles, unit, leading)) pending.push(unit, ...bundles.hostsOf(unit));
    this.link(before);
    const affected = new Uint8Array(has.length);
    for (let unit = pending.pop(); unit !== undefined; unit = pending.pop()) {
      if (affected[unit] === 1) continue;
      // Any bundle may be wired to Java, which the framework stands for.
      if (unit === system || java.includes(unit)) return undefined;
      affected[unit] = 1;
      for (const dependent of this.dependents.get(unit) ?? none) pending.push(dependent);
    }
    return affected;
  }

  private link({ units, view: { catalog } }: Bundles): void {
    const { dependents, linked } = this;
    for (const unit of units) {
      if (linked.has(unit)) continue;
      linked.add(unit);
      const requirements = wiredRequirementsOf(catalog, unit);
      for (let i = 0; i < requirements.length; i++) {
        const providers = catalog.providers(requirements[i]);
        for (let k = 0; k < providers.length; k++) append(dependents, providers[k], unit);
      }
      const host = catalog.hostOf(unit);
      for (const other of host ? catalog.providers(host) : none) {
        append(dependents, other, unit);
        append(dependents, unit, other);
      }
    }
  }
}

/** Whether a unit is a fragment that adds nothing to its hosts by which a contested package could be seen. */
function isInert({ view, packages }: Bundles, unit: UnitId, leading: ReadonlySet<Package>): boolean {
  const { catalog, java } = view;
  const isIdle = ({ namespace, name }: Pick<Requirement, "namespace" | "name">): boolean =>
    namespace === namespaces.package && name !== undefined && !leading.has(packages.named(name));
  return (
    catalog.hostOf(unit) !== undefined &&
    !java.includes(unit) &&
    wiredRequirementsOf(catalog, unit).every(isIdle) &&
    catalog.units[unit].provides.every((each) =>
      each.namespace === namespaces.package ? isIdle(each) : !each.uses,
    )
  );
}

function sourceLike(choices: readonly Choice[], { bundle, declarer, sources }: Socket): Source | undefined {
  const choice = choices.find(({ socket }) => socket.bundle === bundle && socket.declarer === declarer);
  if (!choice) return sources[0];
  const { source } = choice;
  const isSame = (each: Source): boolean =>
    each.bundle === source?.bundle && each.capability === source.capability;
  return source && (sources.find(isSame) ?? sources[0]);
}
