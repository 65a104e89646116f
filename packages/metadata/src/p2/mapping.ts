// How p2's words map onto the model's, whether they come from an index or from a p2.inf file.
import { type Filter, joinFilters } from "../model/filter.ts";
import { anyVersion, exactVersion } from "../model/range.ts";
import { boundTests } from "../model/range-filter.ts";
import { namespaces, type Requirement } from "../model/requirement.ts";
import type { Replaced } from "../model/unit.ts";
import { nameKey, p2UnitNamespace, readQuery, type Selection } from "./query.ts";
import { Unsupported } from "./versions.ts";

/** What a requirement speaks of. */
export type Target = Pick<Requirement, "namespace" | "name" | "range" | "match">;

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

/** The target of a match expression, which must keep to one namespace. */
export function targetOfQuery(expression: string, parameters?: string): Target | Unsupported {
  const selections = readQuery(expression, parameters);
  if (selections instanceof Unsupported) return selections;
  if (selections.length === 1) return targetOf(selections[0]);
  const [namespace, ...others] = new Set(selections.map((selection) => selection.namespace));
  if (namespace === undefined || others.length > 0)
    return new Unsupported("the match expression", expression);
  return targetOfFilter(namespace, { op: "|", operands: selections.map(asFilter) });
}

/** The other ids that an update descriptor's match expression makes `id` an update of. */
export function replacedByQuery(
  id: string,
  expression: string,
  parameters?: string,
): Replaced[] | Unsupported {
  const selections = readQuery(expression, parameters);
  if (selections instanceof Unsupported) return selections;
  const replaced: Replaced[] = [];
  for (const { namespace, name, range, match } of selections) {
    // A bundle's unit has the bundle's name.
    const namesUnit = namespace === p2UnitNamespace || namespace === namespaces.bundle;
    if (!namesUnit || name === undefined || match)
      return new Unsupported("the update descriptor", expression);
    if (name !== id) replaced.push({ id: name, range });
  }
  return replaced;
}

function targetOf({ namespace, name, range, match }: Selection): Target {
  const ours = namespaceFromP2(namespace);
  return { namespace: ours, name, range, match: match && renamed(match, [nameKey, namespace], ours) };
}

function renamed(filter: Filter, keys: readonly string[], key: string): Filter {
  if ("key" in filter) return keys.includes(filter.key) ? { ...filter, key } : filter;
  if (filter.op === "!") return { op: "!", operand: renamed(filter.operand, keys, key) };
  return { op: filter.op, operands: filter.operands.map((operand) => renamed(operand, keys, key)) };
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
