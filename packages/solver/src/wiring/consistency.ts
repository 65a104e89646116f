import { type Capability, namespaces } from "@wadkit/metadata";
import { append, memoised } from "@wadkit/metadata/internal";
import { none, type UnitId } from "../catalog/unit-ids.ts";
import { JAVA, type UsesConflict } from "../catalog/uses-conflict.ts";
import type { Bundles, Socket, Source } from "./bundles.ts";
import { ClassSpaces, type Sight, type Wiring } from "./class-space.ts";
import { contestableExports, contestableUses } from "./contestable.ts";
import { mayPass } from "./declarations.ts";

/*
 * OSGi's consistency rule, for one wiring. A bundle that gets package `u`, exported with `uses:=p`, is
 * handed objects from whichever `p` the exporter of `u` sees. If the bundle sees a `p` of its own, the two
 * must agree. The rule carries on through the `uses` of that `p`.
 *
 * p2's metadata does not say which required bundles are re-exported. So the chains follow only what is
 * sure, and two sides disagree only if they still would with every re-export that might be there.
 */

/** A conflict, and the sockets whose present wiring is enough to bring it about. */
export interface Fault {
  readonly conflict: UsesConflict;
  readonly sockets: readonly Socket[];
  /** Those of them on the way to the other copy of the package. If optional, the framework would unwire them. */
  readonly leading: readonly Socket[];
}

/** A source that a bundle is exposed to, and how that came about. */
interface Exposure {
  readonly source: Source;
  /** The bundle that is wired to it, and the socket, unless it is a package. */
  readonly viewer: UnitId;
  readonly socket?: Socket;
  readonly from?: Exposure;
}

/** A package that has more than one exporter, and so can be seen twice. */
export interface Contest {
  readonly name: string;
  readonly importers: readonly UnitId[];
  /** The bundles that have a capability which uses it. */
  readonly users: readonly UnitId[];
}

export function contestsAmong(bundles: Bundles): Contest[] {
  const { view, units } = bundles;
  const contests = new Map<string, { name: string; importers: UnitId[]; users: UnitId[] }>();
  for (const unit of units) {
    for (const name of contestableExports(view, unit))
      if (bundles.exportsOf(name).size > 1) contests.set(name, { name, importers: [], users: [] });
  }
  for (const unit of contests.size > 0 ? units : none) {
    const { imports, used } = contestableUses(view, unit);
    for (const name of imports) contests.get(name)?.importers.push(...bundles.hostsOf(unit));
    for (const name of used) contests.get(name)?.users.push(...bundles.hostsOf(unit));
  }
  return [...contests.values()].filter(({ importers, users }) => importers.length + users.length > 0);
}

export class Consistency {
  private readonly bundles: Bundles;
  private readonly wire: Wiring;
  private readonly sure: ClassSpaces;
  private readonly possible: ClassSpaces;

  constructor(bundles: Bundles, chosen: Wiring) {
    const isGivenUp = ({ bundle, capability }: Source): boolean =>
      capability.namespace === namespaces.package &&
      bundles
        .importsOf(bundle)(capability.name)
        .some((socket) => (chosen(socket)?.bundle ?? bundle) !== bundle);
    // An optional import goes unwired where every exporter has given up its export.
    const wire: Wiring = (socket) =>
      socket.requirement.necessity !== "mandatory" && socket.sources.every(isGivenUp)
        ? undefined
        : chosen(socket);
    this.bundles = bundles;
    this.wire = wire;
    this.sure = new ClassSpaces(bundles, wire, ({ role }) => role === "reexport");
    this.possible = new ClassSpaces(bundles, wire, ({ role, partial }) => role === "reexport" || !!partial);
  }

  /** At most one fault for each of the bundles. Chains are followed only where a conflict is in sight. */
  faultsOf(hosts: ReadonlySet<UnitId>, contests: readonly Contest[]): Fault[] {
    const faults = new Map<UnitId, Fault>();
    const suspects = new Map<UnitId, string[]>();
    const requirers = new Map<UnitId, UnitId[]>();
    for (const host of hosts)
      for (const required of this.sure.requiredBy(host)) append(requirers, required, host);
    for (const { name, importers, users } of contests) {
      for (const bundle of importers) {
        const fault = hosts.has(bundle) && !faults.has(bundle) ? this.importFault(bundle, name) : undefined;
        if (fault) faults.set(bundle, fault);
      }
      const partsOf = (sight: Sight): Set<UnitId> => this.sure.partsOf(sight, name);
      const used = users.map((user) => partsOf(this.used(user, name)));
      const distinct = [...new Map(used.map((parts) => [[...parts].join(), parts])).values()];
      if (distinct.length === 0) continue;
      const exporters = [...this.bundles.exportsOf(name).keys()];
      for (const bundle of new Set(
        [importers, exporters, ...exporters.map((it) => requirers.get(it) ?? none)].flat(),
      )) {
        const own = hosts.has(bundle) ? this.sure.own(bundle, name).map(partsOf) : none;
        if (own.some((ours) => distinct.some((theirs) => !covers(ours, theirs) && !covers(theirs, ours))))
          append(suspects, bundle, name);
      }
    }
    for (const [bundle, names] of suspects) {
      const fault = faults.get(bundle) ?? this.usesFault(bundle, new Set(names));
      if (fault) faults.set(bundle, fault);
    }
    return [...faults.values()].sort((a, b) => a.conflict.bundle - b.conflict.bundle);
  }

  /** Nothing, if a re-export that the metadata does not show could change the answer altogether. */
  private used(bundle: UnitId, name: string): Sight {
    return this.usedBy(bundle)(name);
  }

  private readonly usedBy = memoised((bundle: UnitId) =>
    memoised((name: string) => this.findUsed(bundle, name)),
  );

  private findUsed(bundle: UnitId, name: string): Sight {
    const sight = this.sure.used(bundle, name);
    const isByImport =
      sight.length === 1 && sight[0].bundle !== bundle && this.sure.required(bundle, name).length === 0;
    return isByImport && this.possible.required(bundle, name).length > 0 ? none : sight;
  }

  private importFault(bundle: UnitId, packageName: string): Fault | undefined {
    const [first, ...rest] = this.bundles
      .importsOf(bundle)(packageName)
      .filter((socket) => this.wire(socket));
    const own = first && this.wire(first);
    if (!own) return undefined;
    const conflict = { bundle, packageName, own: nameFor(own), through: [] };
    for (const socket of rest) {
      const other = this.wire(socket);
      if (!other || other.bundle === own.bundle) continue;
      const sockets = [first, socket];
      return { conflict: { ...conflict, other: nameFor(other) }, sockets, leading: sockets.toReversed() };
    }
    if (this.sure.exported(own.bundle, packageName)) return undefined;
    const theirs = this.bundles.importsOf(own.bundle)(packageName);
    const isOptional = first.requirement.necessity !== "mandatory";
    return {
      conflict,
      sockets: isOptional ? this.deciding(bundle, packageName) : [first, ...theirs],
      leading: theirs,
    };
  }

  private usesFault(bundle: UnitId, suspected: ReadonlySet<string>): Fault | undefined {
    const { bundles, sure } = this;
    const queue: Exposure[] = [];
    const exposed = new Map<Capability, UnitId[]>();
    const expose = (exposure: Exposure): void => {
      const { bundle: provider, capability } = exposure.source;
      if (provider === bundle || exposed.get(capability)?.includes(provider)) return;
      append(exposed, capability, provider);
      queue.push(exposure);
    };
    for (const name of bundles.packagesOf(bundle, "imports")) {
      const source = sure.imported(bundle, name);
      if (source) expose({ source, viewer: bundle });
    }
    // The framework counts the `uses` of a required package even where an import hides it.
    for (const required of sure.requiredBy(bundle)) {
      for (const name of bundles.packagesOf(required, "exports"))
        for (const source of sure.required(bundle, name)) expose({ source, viewer: bundle });
    }
    for (const socket of bundles.othersOf(bundle)) {
      const source = this.wire(socket);
      if (source) expose({ source, viewer: bundle, socket });
    }
    for (const from of queue) {
      for (const { bundle: viewer, capability } of this.behind(from.source)) {
        for (const name of capability.uses ?? none) {
          const theirs = this.used(viewer, name);
          const fault = suspected.has(name)
            ? this.disagreement(bundle, name, viewer, theirs, from)
            : undefined;
          if (fault) return fault;
          for (const source of theirs) expose({ source, viewer, from });
        }
      }
    }
    return undefined;
  }

  /** The exports that make up a package, whose `uses` all count. */
  private behind(source: Source): readonly Source[] {
    const { namespace, name } = source.capability;
    if (namespace !== namespaces.package) return [source];
    const exports = this.bundles.exportsOf(name);
    const parts = exports.size > 1 ? this.sure.partsOf([source], name) : [source.bundle];
    return [...parts].flatMap((part) => exports.get(part) ?? none);
  }

  private disagreement(
    bundle: UnitId,
    name: string,
    viewer: UnitId,
    theirs: Sight,
    last: Exposure,
  ): Fault | undefined {
    const { sure, possible } = this;
    const theirsAtMost = possible.partsOf(possible.used(viewer, name), name);
    const oursAtMost = possible.own(bundle, name).map((sight) => possible.partsOf(sight, name));
    const outside = (sight: Sight, parts: ReadonlySet<UnitId> = new Set()): UnitId | undefined =>
      [...sure.partsOf(sight, name)].find((part) => !parts.has(part));
    for (const [at, ours] of sure.own(bundle, name).entries()) {
      const [own, other] = [outside(ours, theirsAtMost), outside(theirs, oursAtMost[at])];
      if (own === undefined || other === undefined) continue;
      const way: Exposure[] = [];
      for (let step: Exposure | undefined = last; step; step = step.from) way.unshift(step);
      const through = way.map(({ source }) => ({ name: source.capability.name, provider: nameFor(source) }));
      const steps = [
        ...way.map((step) => ({
          by: step.viewer,
          sockets: step.socket ? [step.socket] : this.deciding(step.viewer, step.source.capability.name),
        })),
        { by: viewer, sockets: this.deciding(viewer, name) },
      ];
      const named = (part: UnitId): UnitId => nameFor(this.bundles.exportsOf(name).get(part)?.[0] ?? ours[0]);
      return {
        conflict: { bundle, packageName: name, own: named(own), other: named(other), through },
        sockets: [...new Set([...steps.flatMap(({ sockets }) => sockets), ...this.deciding(bundle, name)])],
        leading: steps.flatMap(({ by, sockets }) => sockets.filter((socket) => socket.bundle === by)),
      };
    }
    return undefined;
  }

  /** The sockets that decide what a bundle sees of a package, or could if they were wired otherwise. */
  private deciding(bundle: UnitId, name: string): Socket[] {
    const { bundles } = this;
    const sockets: Socket[] = [];
    const reached = new Set([bundle]);
    for (const each of reached) {
      const passing = bundles
        .requiredBundlesOf(each)
        .filter(({ requirement }) => mayPass(bundles.view, requirement, name));
      for (const socket of [...bundles.importsOf(each)(name), ...passing]) {
        sockets.push(socket);
        const isOptional = socket.requirement.necessity !== "mandatory";
        for (const source of isOptional ? socket.sources : [this.wire(socket)])
          if (source) reached.add(source.bundle);
      }
    }
    return sockets;
  }
}

function covers(wider: ReadonlySet<UnitId>, narrower: ReadonlySet<UnitId>): boolean {
  for (const part of narrower) if (!wider.has(part)) return false;
  return true;
}

function nameFor({ bundle, declarer }: Source): UnitId {
  return declarer === JAVA ? JAVA : bundle;
}
