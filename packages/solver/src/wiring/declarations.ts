import { type Capability, createRequirement, namespaces, type Requirement } from "@wadkit/metadata";
import { append, frameworkId, memoisedFor } from "@wadkit/metadata/internal";
import { isExtension, isWired } from "../catalog/framework-rules.ts";
import { none, type UnitId } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";

const { range: anyVersion } = /* @__PURE__ */ createRequirement({});

/** What a unit declares that the framework goes by, arranged for looking things up by package. */
export interface Declarations {
  readonly exports: ReadonlyMap<string, readonly Capability[]>;
  readonly imports: ReadonlyMap<string, readonly Requirement[]>;
  readonly requiredBundles: readonly Requirement[];
  /** Requirements on generic capabilities, which may have `uses` too. */
  readonly others: readonly Requirement[];
  /** Every package that one of its capabilities uses. */
  readonly used: ReadonlySet<string>;
}

export const declarationsOf = memoisedFor((view: View, id: UnitId): Declarations => {
  const { provides, requires, partial } = view.catalog.units[id];
  const exports = new Map<string, Capability[]>();
  const imports = new Map<string, Requirement[]>();
  const [requiredBundles, others]: Requirement[][] = [[], []];
  const used = new Set<string>();
  // What a Java provides, it provides through the framework.
  for (const capability of view.java.includes(id) ? none : provides) {
    if (capability.namespace === namespaces.package) append(exports, capability.name, capability);
    for (const name of capability.uses ?? none) used.add(name);
  }
  for (const requirement of requires) {
    if (!isWired(requirement) || !view.applies(requirement.filter)) continue;
    const { namespace, name } = requirement;
    if (namespace === namespaces.bundle) requiredBundles.push(requirement);
    else if (namespace === namespaces.package && name !== undefined) append(imports, name, requirement);
    // p2 does not say which capabilities a bundle needs only once it runs.
    else if (!partial) others.push(requirement);
  }
  // The framework is resolved before its extensions come, and they change none of its wires.
  if (isExtension(view.catalog, id))
    return { exports, imports: new Map(), requiredBundles: none, others: none, used };
  return { exports, imports, requiredBundles, others, used };
});

/** The units that a fragment could attach to, newest first. */
export const possibleHosts = memoisedFor((view: View, unit: UnitId): readonly UnitId[] => {
  const requirement = view.catalog.hostOf(unit);
  if (!requirement) return none;
  const hosts = view.providers(requirement).filter((host) => host !== unit && view.admits(host));
  return view.wirable(unit, requirement, hosts);
});

/** Whether some bundle that a Require-Bundle could be wired to, in any plan, might hand a package on. */
export function mayPass(view: View, requirement: Requirement, name: string): boolean {
  const carriers = carriersOf(view, name);
  return view.providers(requirement).some((unit) => {
    const reached = reexportedBy(view, unit);
    return carriers.some((carrier) => reached.has(carrier));
  });
}

/** The bundles that export a package themselves, through a fragment, or as the framework does Java's. */
const carriersOf = memoisedFor((view: View, name: string): readonly UnitId[] => {
  const { catalog, java } = view;
  const carriers = catalog
    .provided(namespaces.package, name)
    .flatMap(({ unit }) => [unit, ...possibleHosts(view, unit)]);
  const isSystems = java.onPlatform(importOf(name)) || carriers.some((unit) => java.includes(unit));
  return isSystems ? [...carriers, ...catalog.versionsOf(frameworkId)] : carriers;
});

/** A bundle, and all those whose packages it might hand on. */
const reexportedBy = memoisedFor((view: View, first: UnitId): ReadonlySet<UnitId> => {
  const reached = new Set([first]);
  for (const unit of reached) {
    for (const next of declarationsOf(view, unit).requiredBundles)
      if (next.role === "reexport" || next.partial)
        for (const each of view.providers(next)) reached.add(each);
  }
  return reached;
});

/** A plain import of a package. */
export function importOf(name: string): Requirement {
  return {
    namespace: namespaces.package,
    name,
    range: anyVersion,
    partial: true,
    necessity: "mandatory",
    greedy: true,
  };
}
