// A validation checks nearly the same bundles on each platform. So the wiring that served on the first is tried on the
// others, and is checked only for the bundles that could notice the difference.
import type { Requirement } from "@wadkit/metadata";
import { append, groupBy } from "@wadkit/metadata/internal";
import { none, type UnitId, type UnitSet } from "../catalog/unit-ids.ts";
import type { Bundles, Socket, Source } from "./bundles.ts";
import type { Wiring } from "./class-space.ts";
import { Consistency } from "./consistency.ts";
import type { Contest } from "./contests.ts";
import { filteredRequirementsOf, wiredRequirementsOf } from "./declarations.ts";

interface Choice {
  readonly socket: Socket;
  readonly source: Source | undefined;
}

/** A set of bundles, and a wiring of it that has no fault. */
export class Precedent {
  readonly size: number;
  private readonly bundles: Bundles;
  private readonly has: UnitSet;
  /** Of the sockets that do not take their first source. */
  private readonly choices: ReadonlyMap<Requirement, readonly Choice[]>;
  private dependents: Map<UnitId, UnitId[]> | undefined;

  constructor(bundles: Bundles, unusual: readonly Socket[], wire: Wiring) {
    this.size = bundles.units.length;
    this.bundles = bundles;
    this.has = bundles.has.slice();
    const choices = unusual.map((socket) => ({ socket, source: wire(socket) }));
    this.choices = groupBy(choices, ({ socket }) => socket.requirement);
  }

  /** Whether the same choices leave another set with no fault. */
  serves(bundles: Bundles, contests: readonly Contest[]): boolean {
    // Other imports than p2's go unwired only for a fault, which the other set may not have.
    for (const [{ partial }, choices] of this.choices)
      if (!partial && choices.some(({ source }) => !source)) return false;
    return (
      new Consistency(bundles, this.wire, this.affectedIn(bundles)).faultsOf(contests, new Set()).length === 0
    );
  }

  private readonly wire: Wiring = (socket) => {
    const choices = this.choices.get(socket.requirement);
    return choices ? sourceLike(choices, socket) : socket.sources[0];
  };

  /** The units that differ, and all that could be wired to those, however indirectly. Nothing stands for all. */
  private affectedIn(bundles: Bundles): UnitSet | undefined {
    const [before, { view, has }] = [this.bundles.view, bundles];
    const { catalog, java } = view;
    const appliesOtherwise = ({ filter }: Requirement): boolean =>
      view.applies(filter) !== before.applies(filter);
    const pending = this.bundles.units.filter(
      (unit) => has[unit] === 0 || filteredRequirementsOf(catalog, unit).some(appliesOtherwise),
    );
    const added = bundles.units.filter((unit) => this.has[unit] === 0);
    // Any bundle may be wired to Java, which the framework stands for.
    const isJavas = (unit: UnitId): boolean =>
      java.includes(unit) || bundles.hostsOf(unit).includes(bundles.system);
    if (java !== before.java || bundles.system !== this.bundles.system) return undefined;
    for (const unit of added) pending.push(unit, ...bundles.hostsOf(unit));
    this.dependents ??= dependentsIn(this.bundles);
    const affected = new Uint8Array(has.length);
    for (let unit = pending.pop(); unit !== undefined; unit = pending.pop()) {
      if (affected[unit] === 1) continue;
      if (isJavas(unit)) return undefined;
      affected[unit] = 1;
      const dependents = this.dependents.get(unit) ?? none;
      for (let i = 0; i < dependents.length; i++)
        if (affected[dependents[i]] === 0) pending.push(dependents[i]);
    }
    return affected;
  }
}

function sourceLike(choices: readonly Choice[], { bundle, declarer, sources }: Socket): Source | undefined {
  const choice = choices.find(({ socket }) => socket.bundle === bundle && socket.declarer === declarer);
  if (!choice) return sources[0];
  const { source } = choice;
  return (
    source &&
    (sources.find((each) => each.bundle === source.bundle && each.capability === source.capability) ??
      sources[0])
  );
}

/** By unit, in the set or not: those in the set that could be wired to it, or share a class space with it. */
function dependentsIn(bundles: Bundles): Map<UnitId, UnitId[]> {
  const { catalog } = bundles.view;
  const dependents = new Map<UnitId, UnitId[]>();
  for (const unit of bundles.units) {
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
  return dependents;
}

/** What one validation has found so far. */
export interface Precedents {
  /** The last of the large sets that had no fault. */
  last?: Precedent;
}
