import { type Capability, compareVersions, namespaces, type Requirement } from "@wadkit/metadata";
import { append, frameworkId, groupBy, memoised } from "@wadkit/metadata/internal";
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
    const sources = view.catalog
      .provided(namespaces.package, name)
      .flatMap(({ unit, capability }) => this.offersOf(unit, capability));
    return groupBy([...this.fromJava(importOf(name)), ...sources], ({ bundle }) => bundle);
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
    return this.partsOf(bundle).flatMap((declarer) =>
      pick(declarationsOf(this.view, declarer)).map((requirement) => ({
        bundle,
        declarer,
        requirement,
        sources: this.sourcesFor(requirement),
      })),
    );
  }

  private sourcesFor(requirement: Requirement): Source[] {
    const { catalog } = this.view;
    const sources = catalog
      .provided(requirement.namespace, requirement.name)
      .filter(({ unit, capability }) => this.has[unit] && catalog.accepts(requirement, unit, capability))
      .filter(({ unit }) => requirement.namespace !== namespaces.bundle || !catalog.hostOf(unit))
      .flatMap(({ unit, capability }) => this.offersOf(unit, capability));
    const isResolved = ({ bundle }: Source): number => Number(bundle === this.system);
    return [...this.fromJava(requirement), ...sources].sort(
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
    const inUnits = (): Capability | undefined =>
      requirement.namespace === namespaces.package
        ? this.javas.map((unit) => java.inUnit(unit, requirement)).find(Boolean)
        : undefined;
    const capability = java.onPlatform(requirement) ?? inUnits();
    return capability ? [{ bundle: this.system, declarer: JAVA, capability }] : [];
  }
}
