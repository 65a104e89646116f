// In OSGi a fragment needs its host, and the host knows nothing of it. An update must run the other way:
// SWT is useless without the fragment for this platform, and the two must move together. So a host gains
// a requirement on each of its companions in the folder:
//
//     swt 3.2.1      requires   swt.gtk 3.2.1 where (osgi.ws=gtk)    a fragment with a platform filter
//                    offers     swt.nl_de 3.2.0                      any other fragment
//                    offers     swt.source [3.2.1,3.2.1]             its source bundle
//     swt.gtk 3.2.1  conflicts  swt [0,3.2.1)
//
// It is the fragment that keeps away from older hosts, and not the host from newer fragments, because what
// has been published must not change when the next release joins it.

import { memoised } from "../../base/memoised.ts";
import { groupBy } from "../../base/multimap.ts";
import type { Filter } from "../../model/filter.ts";
import { exactly, parseRange, type VersionRange } from "../../model/range.ts";
import { createRequirement, type Requirement } from "../../model/requirement.ts";
import {
  compareUnits,
  hostRequirement,
  isFragment,
  needsFragment,
  type Unit,
  unitLabel,
  unitMeets,
} from "../../model/unit.ts";
import { compareVersions, parseVersion, type Version, zeroVersion } from "../../model/version.ts";
import { Builds } from "./builds.ts";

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
  const byId = groupBy(sorted, (unit) => unit.id);
  const byHost = groupBy(sorted, (unit) => hostRequirement(unit)?.name);
  const sourcesOf = groupBy(sources, (source) => unitLabel(source.of));
  const hostsNamed = memoised((id: string) => new Builds(byId.get(id) ?? []));
  const hostsOf = (fragment: Unit): Builds => hostsNamed(hostRequirement(fragment)?.name ?? "");
  const fragmentsOf = memoised((id: string): Builds[] =>
    [...groupBy(byHost.get(id) ?? [], (unit) => unit.id).values()].map(
      (versions) => new Builds(versions, (a, b) => compareVersions(oldestAsked(b), oldestAsked(a))),
    ),
  );
  /** Fragment 3.2.1 is made for hosts from 3.2.0 on, if the host whose version is most like its own is a 3.2. */
  const oldestHost = memoised((fragment: Unit): Version => {
    const { version } = fragment;
    return leadingParts(
      version,
      hostsOf(fragment).mostLike(version, (host) => attaches(fragment, host))?.likeness ?? 0,
    );
  });
  const gainedAsHost = (host: Unit): Requirement[] => {
    const suits = (fragment: Unit): boolean =>
      attaches(fragment, host) && compareVersions(host.version, oldestHost(fragment)) >= 0;
    return [
      ...fragmentsOf(host.id).flatMap((versions) => requireFragment(host, versions, suits)),
      ...(sourcesOf.get(unitLabel(host)) ?? []).map(({ unit }) =>
        createRequirement({ name: unit.id, range: exactly(unit.version), necessity: "offered" }),
      ),
    ];
  };
  return (unit) => {
    const named = new Set(unit.requires.map(({ name }) => name));
    return [
      ...gainedAsHost(unit).filter(({ name }) => !named.has(name)),
      ...(isFragment(unit) && isPlatformFragment(unit)
        ? shunOlderHosts(unit, hostsOf(unit), oldestHost(unit))
        : []),
    ];
  };
}

/**
 * Fragment-Host ranges are usually wide, so several `versions` may attach. The one that was made for this
 * host is the one whose version is most like the host's, then the one that asks most of it, then the oldest.
 */
function requireFragment(host: Unit, versions: Builds, suits: (fragment: Unit) => boolean): Requirement[] {
  const first = versions.mostLike(host.version, suits)?.unit;
  if (!first) return [];
  const isForPlatform = isPlatformFragment(first);
  // The framework resolves a host whose fragment fails, so only a host that is empty without it may fail too.
  const isMandatory = isForPlatform && (needsFragment(host) || !canFail(first));
  const unsuited = isForPlatform
    ? undefined
    : versions.firstFrom(first.version, (each) => compareUnits(each, first) > 0 && !suits(each));
  const nextMajor = keepsMajorsApart(first, host) ? parseVersion(String(first.version.major + 1)) : undefined;
  const { id, filter } = first;
  const requirement = createRequirement({
    name: id,
    range: between(first.version, isForPlatform ? nextMajor : unsuited?.version),
    necessity: isMandatory ? "mandatory" : isForPlatform ? "wanted" : "offered",
    ...(filter && { filter }),
  });
  // Only the newest version of a fragment attaches. An older one that is no singleton would linger beside it,
  // and where there can be no second host, it is of no use.
  const lingers = isForPlatform && host.singleton && !first.singleton;
  const older = between(zeroVersion, first.version);
  return lingers ? [requirement, { ...requirement, range: older, necessity: "forbidden" }] : [requirement];
}

function shunOlderHosts(fragment: Unit, hosts: Builds, oldest: Version): Requirement[] {
  const asked = oldestAsked(fragment);
  const isStricter = compareVersions(oldest, asked) > 0;
  const host = hosts.firstFrom(isStricter ? oldest : asked, (each) => attaches(fragment, each));
  if (!host) return [];
  // Fragment-Host rules out an older singleton by itself.
  if (host.singleton && !isStricter) return [];
  const start = keepsMajorsApart(fragment, host) ? leadingParts(fragment.version, 1) : zeroVersion;
  const end = isStricter ? oldest : asked;
  if (compareVersions(start, end) >= 0) return [];
  return [createRequirement({ name: host.id, range: between(start, end), necessity: "forbidden" })];
}

/**
 * Two major versions of a host that is no singleton may be needed side by side, which a conflict would
 * forbid. So where its fragments are numbered as it is, it asks for one of its own major version instead.
 */
function keepsMajorsApart(fragment: Unit, host: Unit): boolean {
  return !host.singleton && fragment.version.major === host.version.major;
}

function oldestAsked(fragment: Unit): Version {
  return hostRequirement(fragment)?.range.interval?.min ?? zeroVersion;
}

function leadingParts(version: Version, count: number): Version {
  const { major, minor, micro } = version;
  return count > 3 ? version : parseVersion([major, minor, micro].slice(0, count).join(".") || "0");
}

function between(min: Version, end: Version | undefined): VersionRange {
  return parseRange(end ? `[${min.text},${end.text})` : min.text);
}

function attaches(fragment: Unit, host: Unit): boolean {
  const requirement = hostRequirement(fragment);
  return requirement !== undefined && unitMeets(host, requirement);
}

function canFail({ requires }: Unit): boolean {
  return requires.some(({ necessity, role }) => necessity === "mandatory" && role !== "host");
}

function isPlatformFragment({ filter }: Unit): boolean {
  return filter !== undefined && testsPlatform(filter);
}

/** A filter on the language alone marks a translation, which a host can do without. */
function testsPlatform(filter: Filter): boolean {
  if ("operands" in filter) return filter.operands.some(testsPlatform);
  return "operand" in filter ? testsPlatform(filter.operand) : filter.key.toLowerCase() !== "osgi.nl";
}
