import { type Capability, compareVersions, namespaces, type Requirement } from "@wadkit/metadata";
import { append, frameworkId, groupBy, memoised, memoisedFor } from "@wadkit/metadata/internal";
import type { Provided } from "../catalog/capabilities.ts";
import type { Catalog } from "../catalog/catalog.ts";
import { none, type UnitId, type UnitSet } from "../catalog/unit-ids.ts";
import { JAVA } from "../catalog/uses-conflict.ts";
import type { View } from "../catalog/view.ts";
import { type Declarations, declarationsOf, importOf, possibleHosts } from "./declarations.ts";

/** A capability, and the bundle that offers it at run time: for a fragment's, the host. */
export interface Source {
  readonly bundle: UnitId;
  /** The bundle itself, one of its fragments, or `JAVA`. */
  readonly declarer: UnitId;
  readonly capability: Capability;
}

/** A requirement that the framework wires to one of its sources, in the order in which it tries them. */
export interface Socket {
  readonly bundle: UnitId;
  /** The bundle itself, or one of its fragments. */
  readonly declarer: UnitId;
  readonly requirement: Requirement;
  readonly sources: readonly Source[];
}

/** The capabilities that a requirement could be wired to, in any plan. */
const meeting = memoisedFor((catalog: Catalog, requirement: Requirement): readonly Provided[] =>
  catalog
    .provided(requirement.namespace, requirement.name)
    .filter(({ unit, capability }) => catalog.accepts(requirement, unit, capability))
    .filter(({ unit }) => requirement.namespace !== namespaces.bundle || !catalog.hostOf(unit)),
);

/**
 * A set of units as the framework sees it: hosts with their fragments, each one class space. A fragment
 * attaches to every host that fits, except where a newer version of it does.
 */
export class Bundles {
  readonly view: View;
  readonly units: readonly UnitId[];
  /** The framework, which also exports Java's packages. `JAVA` stands in for it in a set that has none. */
  readonly system: UnitId;
  private readonly has: UnitSet;
  private readonly hosts = new Map<UnitId, UnitId[]>();
  private readonly fragments = new Map<UnitId, UnitId[]>();
  private readonly javas: readonly UnitId[];

  /** `units` are in order. */
  constructor(view: View, units: readonly UnitId[], has: UnitSet) {
    const { catalog } = view;
    this.view = view;
    this.units = units;
    this.has = has;
    this.system = catalog.versionsOf(frameworkId).find((unit) => has[unit]) ?? JAVA;
    this.javas = view.java.speakers.filter((unit) => has[unit]);
    for (const unit of units) {
      if (!catalog.hostOf(unit)) continue;
      const hosts = possibleHosts(view, unit).filter(
        (host) => has[host] && this.rivalAt(host, unit) === undefined,
      );
      this.hosts.set(unit, hosts);
      for (const host of hosts) append(this.fragments, host, unit);
    }
  }

  /** The other version of a fragment that a host has taken. */
  rivalAt(host: UnitId, fragment: UnitId): UnitId | undefined {
    const { families } = this.view.catalog;
    return this.fragments
      .get(host)
      ?.find((other) => other !== fragment && families[other] === families[fragment]);
  }

  /** The bundles whose class spaces a unit is part of: a fragment's hosts, or else just itself. */
  hostsOf(unit: UnitId): readonly UnitId[] {
    return this.hosts.get(unit) ?? [unit];
  }

  /** A bundle and then its fragments. */
  partsOf(bundle: UnitId): readonly UnitId[] {
    return bundle === JAVA ? none : [bundle, ...(this.fragments.get(bundle) ?? none)];
  }

  /** By the bundle that offers them, the exports of a package. */
  readonly exportsOf = memoised((name: string): ReadonlyMap<UnitId, readonly Source[]> => {
    const { view } = this;
    const sources = this.fromJava(importOf(name));
    for (const { unit, capability } of view.catalog.provided(namespaces.package, name))
      if (this.has[unit]) sources.push(...this.offersOf(unit, capability));
    return groupBy(sources, ({ bundle }) => bundle);
  });

  /** One for each bundle that offers the package. */
  readonly firstExportsOf = memoised((name: string): readonly Source[] =>
    [...this.exportsOf(name).values()].map((sources) => sources[0]),
  );

  /** By package. A host and its fragments may each import the same one. */
  readonly importsOf = memoised((bundle: UnitId) =>
    memoised((name: string) => this.socketsOf(bundle, ({ imports }) => imports.get(name) ?? none)),
  );

  readonly requiredBundlesOf = memoised((bundle: UnitId) =>
    this.socketsOf(bundle, (declared) => declared.requiredBundles),
  );

  readonly othersOf = memoised((bundle: UnitId) => this.socketsOf(bundle, (declared) => declared.others));

  /** The packages that a bundle exports or imports. */
  packagesOf(bundle: UnitId, kind: "exports" | "imports"): string[] {
    return this.partsOf(bundle).flatMap((part) => [...declarationsOf(this.view, part)[kind].keys()]);
  }

  private socketsOf(
    bundle: UnitId,
    pick: (declared: Declarations) => readonly Requirement[],
  ): readonly Socket[] {
    const sockets: Socket[] = [];
    for (const declarer of this.partsOf(bundle)) {
      for (const requirement of pick(declarationsOf(this.view, declarer)))
        sockets.push({ bundle, declarer, requirement, sources: this.sourcesFor(requirement) });
    }
    return sockets;
  }

  private sourcesFor(requirement: Requirement): Source[] {
    const sources = this.fromJava(requirement);
    for (const { unit, capability } of meeting(this.view.catalog, requirement))
      if (this.has[unit]) sources.push(...this.offersOf(unit, capability));
    if (sources.length < 2) return sources;
    const isResolved = ({ bundle }: Source): number => Number(bundle === this.system);
    return sources.sort(
      (a, b) => isResolved(b) - isResolved(a) || compareVersions(b.capability.version, a.capability.version),
    );
  }

  private offersOf(declarer: UnitId, capability: Capability): Source[] {
    if (
      !this.has[declarer] ||
      (capability.namespace === namespaces.package && this.view.java.includes(declarer))
    )
      return [];
    return this.hostsOf(declarer).map((bundle) => ({ bundle, declarer, capability }));
  }

  private fromJava(requirement: Requirement): Source[] {
    const { java } = this.view;
    let capability = java.onPlatform(requirement);
    for (let i = 0; !capability && requirement.namespace === namespaces.package && i < this.javas.length; i++)
      capability = java.inUnit(this.javas[i], requirement);
    return capability ? [{ bundle: this.system, declarer: JAVA, capability }] : [];
  }
}
