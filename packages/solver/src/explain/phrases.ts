// The words for units, versions and requirements.

import { type Filter, formatFilter, namespaces, type Requirement, type VersionRange } from "@wadkit/metadata";
import { exactVersion, groupBy, isIdNamespace, lastJavaRelease } from "@wadkit/metadata/internal";
import type { Catalog } from "../catalog/catalog.ts";
import { releasesMeeting } from "../catalog/java-release.ts";
import { ascending, type UnitId } from "../catalog/unit-ids.ts";

/** `a`, `a and b`, `a, b and c`, or `a, b and 5 more`. */
export function listOf(items: readonly string[], conjunction = "and", most = 6): string {
  const shown =
    items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length < 2
    ? shown.join("")
    : `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)}`;
}

/** `lib 1.0.0` */
export function nameOf({ units }: Catalog, unit: UnitId): string {
  return `${units[unit].id} ${units[unit].version.text}`;
}

/** `1.0.0`, `1.0.0 and 2.0.0`, or `1.0.0 to 3.2.1 (4 versions)`. */
export function spanOf(oldestFirst: readonly string[]): string {
  if (oldestFirst.length < 3) return listOf(oldestFirst);
  return `${oldestFirst[0]} to ${oldestFirst.at(-1)} (${oldestFirst.length} versions)`;
}

export function versionsOf({ units }: Catalog, versions: readonly UnitId[]): string {
  return spanOf(versions.toSorted((a, b) => b - a).map((unit) => units[unit].version.text));
}

/** `lib 1.0.0 to 3.2.1 (4 versions) and util 1.0.0` */
export function namesOf(catalog: Catalog, units: readonly UnitId[], conjunction = "and"): string {
  const families = groupBy(units.toSorted(ascending), (unit) => catalog.units[unit].id);
  return listOf(
    [...families].map(([id, versions]) => `${id} ${versionsOf(catalog, versions)}`),
    conjunction,
  );
}

/** Empty for any version. */
function rangeOf(range: VersionRange): string {
  const { text, interval } = range;
  const exact = exactVersion(range);
  if (exact) return exact.text;
  if (!interval || interval.max) return text;
  return interval.min.text === "0.0.0" ? "" : `${text} or newer`;
}

/** `lib`, `package org.example`, `Java 21`, or a capability by its namespace. */
export function subjectOf(requirement: Requirement): string {
  const { namespace, name, match } = requirement;
  if (namespace === namespaces.environment) {
    const [oldest] = releasesMeeting(requirement);
    const newest = releasesMeeting(requirement).at(-1);
    if (oldest !== undefined)
      return newest === oldest || newest === lastJavaRelease
        ? `Java ${oldest}`
        : `Java ${oldest} to ${newest}`;
  }
  if (name === undefined) {
    const parts = match?.op === "&" ? match.operands : [match];
    const [named] = parts.flatMap((part) => (part?.op === "=" && part.key === namespace ? [part.value] : []));
    return named === undefined
      ? `${namespace} ${match ? formatFilter(match) : "of any kind"}`
      : `"${named}" (${namespace})`;
  }
  if (isIdNamespace(namespace)) return name;
  return namespace === namespaces.package ? `package ${name}` : `"${name}" (${namespace})`;
}

/** What one or more requirements on the same subject ask for, the oldest owner's first. */
export function demandOf(requirements: readonly Requirement[]): string {
  const [first] = requirements;
  const subject = subjectOf(first);
  if (subject.startsWith("Java ")) return subject;
  if (first.name === undefined)
    return first.match ? `${first.namespace} ${formatFilter(first.match)}` : subject;
  const ranges = [...new Set(requirements.map(({ range }) => rangeOf(range)))];
  const attributes = first.match ? ` with ${conditionOf(first.match)}` : "";
  if (ranges.length === 1) return `${subject} ${ranges[0]}`.trimEnd() + attributes;
  const [oldest, newest] = [ranges[0] || "at any version", ranges.at(-1) || "at any version"];
  const each =
    requirements.length === 2
      ? `${oldest} and ${newest} respectively`
      : `variously, from ${oldest} to ${newest}`;
  return `${subject}${attributes} ${each}`;
}

/** `arch=x86_64`, `os=linux or os=win32`, `not ws=gtk`. */
export function conditionOf(filter: Filter): string {
  const short = (key: string): string => key.replace(/^osgi\.(?=(os|ws|arch|nl)$)/, "");
  const nested = (part: Filter): string =>
    "operands" in part ? `(${conditionOf(part)})` : conditionOf(part);
  if ("operands" in filter) return filter.operands.map(nested).join(filter.op === "&" ? " and " : " or ");
  if (filter.op === "!") return `not ${nested(filter.operand)}`;
  if (filter.op === "*") return `${short(filter.key)}=${filter.parts.join("*")}`;
  return `${short(filter.key)}${filter.op}${filter.value}`;
}
