// In OSGi a fragment needs its host, and the host knows nothing of it. An update must run the other way:
// SWT is useless without the fragment for this platform, and the two must move together. So a host gains
// a requirement on each of its companions in the folder:
//
//     swt 3.2.1  requires  swt.gtk [3.2.1,3.3.0) where (osgi.ws=gtk)    a fragment with a platform filter
//                offers    swt.nl_de 3.2.0                              any other fragment
//                offers    swt.source [3.2.1,3.2.1]                     its source bundle

import type { Filter } from "../model/filter.ts";
import { exactly, parseRange, type VersionRange } from "../model/range.ts";
import { createRequirement, type Requirement } from "../model/requirement.ts";
import { compareUnits, hostRequirement, type Unit, unitMeets } from "../model/unit.ts";
import { compareVersions, type Version, zeroVersion } from "../model/version.ts";
import { groupBy } from "../multimap.ts";

/** A source bundle, and the bundle whose source it is. */
export interface Source {
  readonly unit: Unit;
  readonly of: Pick<Unit, "id" | "version">;
}

/** Indexes a folder's units, and gives the requirements that any one of them gains. */
export function findCompanions(
  units: readonly Unit[],
  sources: readonly Source[],
): (host: Unit) => Requirement[] {
  const sorted = units.toSorted(compareUnits);
  const versionsOf = groupBy(sorted, (unit) => unit.id);
  const fragmentsOf = groupBy(sorted, (unit) => hostRequirement(unit)?.name);
  const sourcesOf = groupBy(sources, (source) => source.of.id);
  return (host) => {
    const fragments = groupBy(fragmentsOf.get(host.id) ?? [], (unit) => unit.id);
    const siblings = versionsOf.get(host.id) ?? [];
    return [
      ...[...fragments.values()].flatMap((versions) => requireFragment(host, versions, siblings)),
      ...(sourcesOf.get(host.id) ?? [])
        .filter((source) => compareVersions(source.of.version, host.version) === 0)
        .map(({ unit }) =>
          createRequirement({ name: unit.id, range: exactly(unit.version), necessity: "offered" }),
        ),
    ];
  };
}

/** `versions` are those of one fragment and `siblings` those of the host, both oldest first. */
function requireFragment(host: Unit, versions: readonly Unit[], siblings: readonly Unit[]): Requirement[] {
  const first = madeFor(host, versions);
  if (!first) return [];
  const newerHosts = siblings.filter((sibling) => compareUnits(sibling, host) > 0);
  const belongsToNewer = (fragment: Unit): boolean =>
    newerHosts.some(
      (newer) => likeness(fragment.version, newer.version) > likeness(fragment.version, host.version),
    );
  const end = versions.find(
    (fragment) =>
      compareUnits(fragment, first) > 0 && (!attaches(fragment, host) || belongsToNewer(fragment)),
  );
  const { id, filter } = first;
  const requirement = createRequirement({
    name: id,
    range: between(first.version, end?.version),
    necessity: filter && testsPlatform(filter) ? "mandatory" : "offered",
    ...(filter && { filter }),
  });
  // Only the newest version of a fragment attaches. An older one that is no singleton would linger beside it,
  // and where there can be no second host, it is of no use.
  const lingers = requirement.necessity === "mandatory" && host.singleton && !first.singleton;
  const older = between(zeroVersion, first.version);
  return lingers ? [requirement, { ...requirement, range: older, necessity: "forbidden" }] : [requirement];
}

/**
 * Fragment-Host ranges are usually wide, so several versions may attach. The one that was made for this
 * host is the one whose version is most like the host's, then the one that asks most of it, then the oldest.
 */
function madeFor(host: Unit, versions: readonly Unit[]): Unit | undefined {
  const asks = (fragment: Unit): Version => hostRequirement(fragment)?.range.interval?.min ?? host.version;
  const better = (a: Unit, b: Unit): number =>
    likeness(b.version, host.version) - likeness(a.version, host.version) ||
    compareVersions(asks(b), asks(a));
  return versions
    .filter((fragment) => attaches(fragment, host))
    .sort(better)
    .at(0);
}

/** How many leading parts two versions share. */
function likeness(a: Version, b: Version): number {
  const parts = ["major", "minor", "micro", "qualifier"] as const;
  const differing = parts.findIndex((part) => a[part] !== b[part]);
  return differing < 0 ? parts.length : differing;
}

function between(min: Version, end: Version | undefined): VersionRange {
  return parseRange(end ? `[${min.text},${end.text})` : min.text);
}

function attaches(fragment: Unit, host: Unit): boolean {
  const requirement = hostRequirement(fragment);
  return requirement !== undefined && unitMeets(host, requirement);
}

/** A filter on the language alone marks a translation, which a host can do without. */
function testsPlatform(filter: Filter): boolean {
  if ("operands" in filter) return filter.operands.some(testsPlatform);
  return "operand" in filter ? testsPlatform(filter.operand) : filter.key.toLowerCase() !== "osgi.nl";
}
