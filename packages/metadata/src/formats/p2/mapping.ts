// How p2's words map onto the model's, whether they come from an index or from a p2.inf file.

import { groupBy } from "../../base/multimap.ts";
import { type Comparison, type Filter, joinFilters, mapTests } from "../../model/filter.ts";
import { anyVersion, exactVersion, type VersionRange } from "../../model/range.ts";
import { boundTests } from "../../model/range-filter.ts";
import { type CapabilityTest, namespaces, type Requirement, type UnitTest } from "../../model/requirement.ts";
import type { Replaced, Unit } from "../../model/unit.ts";
import { compareVersions, zeroVersion } from "../../model/version.ts";
import { nameKey, p2UnitNamespace, type Selection, selectionsOf } from "./query.ts";
import { parseQuery, type Query } from "./query-syntax.ts";
import { Unsupported } from "./versions.ts";

/** What a requirement speaks of. */
export type Target = CapabilityTest & Pick<Requirement, "where">;

/** How many units must and may meet a requirement. p2 writes it in either of two ways. */
export interface Cardinality {
  readonly optional?: boolean;
  readonly multiple?: boolean;
  readonly min?: number;
  readonly max?: number;
  readonly greedy?: boolean;
}

export function namespaceFromP2(namespace: string): string {
  return namespace === p2UnitNamespace ? namespaces.unit : namespace;
}

/** A requirement with p2's defaults: mandatory, greedy and met by one unit. */
export function requirementFromP2(
  target: Target,
  cardinality: Cardinality,
  filter?: Filter,
): Requirement | Unsupported {
  const {
    optional,
    multiple,
    min = optional ? 0 : 1,
    max = multiple ? Infinity : 1,
    greedy = true,
  } = cardinality;
  if (min > 1) return new Unsupported("a requirement with the minimum", String(min));
  const whenOptional = greedy ? "wanted" : "offered";
  return {
    namespace: target.namespace,
    name: target.name,
    range: target.range,
    match: target.match,
    where: target.where,
    // p2 records a manifest's imports and required bundles by name and range alone.
    partial: target.namespace === namespaces.package || target.namespace === namespaces.bundle || undefined,
    filter,
    necessity: max === 0 ? "forbidden" : min === 0 ? whenOptional : "mandatory",
    greedy: greedy && max > 0,
    multiple: max > 1 || undefined,
    role: undefined,
  };
}

/** Whether a requirement of a group names one of its parts, as a feature includes a plug-in. */
export function namesMember({ namespace, name, range, greedy }: Requirement): boolean {
  return namespace === namespaces.unit && name !== undefined && greedy && exactVersion(range) !== undefined;
}

/** The target of `requiredProperties`: an LDAP filter over the capabilities of a p2 namespace. */
export function targetOfFilter(namespace: string, match: Filter): Target {
  return targetOf({ namespace, range: anyVersion, match });
}

/** The target of a match expression. */
export function targetOfQuery(expression: string, parameters?: string): Target | Unsupported {
  const query = parseQuery(expression, parameters);
  const test = query && unitTest(query);
  if (!test) return new Unsupported("the match expression", expression);
  // Where every match must provide some one thing, the providers of that are the only units to test.
  const parts = test.op === "&" ? test.operands : [test];
  const lead = parts.find((part) => part.op === "provides");
  if (!lead) return { namespace: namespaces.unit, range: anyVersion, where: test };
  const { op: _, ...target } = lead;
  const operands = parts.filter((part) => part !== lead);
  if (operands.length === 0) return target;
  return { ...target, where: operands.length > 1 ? { op: "&", operands } : operands[0] };
}

function unitTest(query: Query): UnitTest | undefined {
  const selections = selectionsOf(query);
  if (selections) {
    const operands = [...groupBy(selections, ({ namespace }) => namespace)].map(
      ([namespace, same]): UnitTest => {
        const target =
          same.length > 1
            ? targetOfFilter(namespace, { op: "|", operands: same.map(asFilter) })
            : targetOf(same[0]);
        return { op: "provides", ...target };
      },
    );
    return operands.length === 1 ? operands[0] : { op: "|", operands };
  }
  if (query.is === "!") {
    const operand = unitTest(query.operand);
    return operand && { op: "!", operand };
  }
  if (query.is !== "&&" && query.is !== "||") return undefined;
  const operands = query.operands.flatMap((operand) => unitTest(operand) ?? []);
  return operands.length === query.operands.length
    ? { op: query.is === "&&" ? "&" : "|", operands }
    : undefined;
}

/** The other ids that an update descriptor's match expression makes `id` an update of. */
export function replacedByQuery(expression: string, parameters?: string): Replaced[] | Unsupported {
  const query = parseQuery(expression, parameters);
  const selections = query && selectionsOf(query);
  if (!selections) return new Unsupported("the match expression", expression);
  const replaced: Replaced[] = [];
  for (const { namespace, name, range, match } of selections) {
    // A bundle's unit has the bundle's name.
    const namesUnit = namespace === p2UnitNamespace || namespace === namespaces.bundle;
    if (!namesUnit || name === undefined || match)
      return new Unsupported("the update descriptor", expression);
    replaced.push({ id: name, range });
  }
  return replaced;
}

/** Of all that an update descriptor names, the range of the unit's own id, unless that holds every older version. */
export function ownUpdateRange(
  { id, version }: Pick<Unit, "id" | "version">,
  named: readonly Replaced[],
): VersionRange | undefined {
  const own = named.filter((each) => each.id === id);
  const interval = own.length === 1 ? own[0].range.interval : undefined;
  if (!interval) return undefined;
  const startsAtZero = interval.includesMin && compareVersions(interval.min, zeroVersion) === 0;
  return startsAtZero && (!interval.max || compareVersions(interval.max, version) >= 0)
    ? undefined
    : own[0].range;
}

function targetOf({ namespace, name, range, match }: Selection): Target {
  const ours = namespaceFromP2(namespace);
  const renamed = (test: Comparison): Filter =>
    [nameKey, namespace].includes(test.key) ? { ...test, key: ours } : test;
  return { namespace: ours, name, range, match: match && mapTests(match, renamed) };
}

function asFilter({ name, range, match }: Selection): Filter {
  const named: Filter | undefined = name === undefined ? undefined : { op: "=", key: nameKey, value: name };
  return (
    joinFilters("&", [named, ...boundTests("version", range), match]) ?? {
      op: "*",
      key: nameKey,
      parts: ["", ""],
    }
  );
}
