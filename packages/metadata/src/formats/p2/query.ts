// What a p2 query means to us: a list of alternatives, each a set of conditions on one capability.
//
//     exists(x | x.namespace == 'n' && (x.name == 'a' || x.name == 'b' && x.version < '2'))
//
// is the two alternatives { n, a, any version } and { n, b, [0,2) }.

import { type Filter, joinFilters, parseFilter } from "../../model/filter.ts";
import { anyVersion, type Interval, type VersionRange } from "../../model/range.ts";
import { boundTests } from "../../model/range-filter.ts";
import { compareVersions, zeroVersion } from "../../model/version.ts";
import type { Query } from "./query-syntax.ts";
import { rangeOf, readP2Range, readP2Version, Unsupported } from "./versions.ts";

/** p2's name for the namespace where each unit provides its own id. */
export const p2UnitNamespace = "org.eclipse.equinox.p2.iu";

/** The capabilities of one namespace, as p2 names it, that meet some conditions. */
export interface Selection {
  readonly namespace: string;
  readonly name?: string;
  readonly range: VersionRange;
  readonly match?: Filter;
}

interface Conditions {
  readonly namespace?: string;
  readonly name?: string;
  readonly interval?: Interval;
  readonly match?: Filter;
  /** It already speaks of one capability, or of the unit itself, and cannot be joined with another's. */
  readonly subject?: "capability" | "unit";
}

/** `undefined` stands for what cannot be evaluated. */
type Alternatives = Conditions[] | undefined;

const maxAlternatives = 256;
const opposites: Readonly<Record<string, string>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};
const mirrored: Readonly<Record<string, string>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** A unit matches the query if it provides a capability that is in any of the selections, if there are such. */
export function selectionsOf(query: Query): Selection[] | undefined {
  const found = alternatives(query, undefined);
  const selections = (found ?? []).flatMap(({ namespace, name, interval, match }) =>
    namespace === undefined
      ? []
      : [{ namespace, name, range: interval ? rangeOf(interval) : anyVersion, match }],
  );
  return selections.length === found?.length ? selections : undefined;
}

/** `variable` names the capability inside `exists`. Outside, the query speaks of the unit. */
function alternatives(query: Query, variable: string | undefined): Alternatives {
  switch (query.is) {
    case "||":
    case "&&":
      return query.operands
        .map((operand) => alternatives(operand, variable))
        .reduce(query.is === "||" ? either : both);
    case "exists":
      if (variable !== undefined) return undefined;
      return alternatives(query.test, query.variable)?.map((found) => ({ ...found, subject: "capability" }));
    case "!":
      return variable === undefined ? undefined : negated(query.operand, variable);
    case "comparison": {
      const { op, left, right } = query;
      if (left.is === "path") return compared(left.path, op, right, variable);
      return right.is === "path" && op !== "~="
        ? compared(right.path, mirrored[op] ?? op, left, variable)
        : undefined;
    }
    default:
      return undefined;
  }
}

/** The opposite of a test of one capability. */
function negated(query: Query, variable: string): Alternatives {
  if (query.is === "!") return alternatives(query.operand, variable);
  if (query.is === "&&" || query.is === "||")
    return query.operands
      .map((operand) => negated(operand, variable))
      .reduce(query.is === "&&" ? either : both);
  if (query.is !== "comparison") return undefined;
  if (query.op !== "~=") return alternatives({ ...query, op: opposites[query.op] }, variable);
  const [found] = alternatives(query, variable) ?? [];
  if (!found) return undefined;
  const named: Filter | undefined =
    found.name === undefined ? undefined : { op: "=", key: nameKey, value: found.name };
  const bounds = found.interval ? boundTests("version", rangeOf(found.interval)) : [];
  const operand = joinFilters("&", [named, ...bounds, found.match]);
  return operand ? [{ match: { op: "!", operand } }] : [];
}

function compared(path: string, op: string, value: Query, variable: string | undefined): Alternatives {
  if (variable !== undefined) {
    return path.startsWith(`${variable}.`) ? tested(path.slice(variable.length + 1), op, value) : undefined;
  }
  const field = /^(?:this\.)?(id|version)$/.exec(path)?.[1];
  const found = field === undefined ? undefined : tested(field === "id" ? "name" : field, op, value);
  return found?.map((conditions) => ({ ...conditions, namespace: p2UnitNamespace, subject: "unit" }));
}

/** In a `match`, this key stands for the capability's name until its namespace is known. */
export const nameKey = "p2:name";

function tested(field: string, op: string, value: Query): Alternatives {
  if (value.is === "pattern" && field === "name" && op === "~=") {
    const { parts } = value;
    return [parts.length > 1 ? { match: { op: "*", key: nameKey, parts } } : { name: parts[0] }];
  }
  if (value.is !== "literal") return undefined;
  if (field === "version") return intervals(op, value.text)?.map((interval) => ({ interval }));
  if (field === "properties" && op === "~=")
    return [{ match: parseFilter(value.text, { hexEscapes: true }) }];
  if (field === "name" && op === "!=") {
    return [{ match: { op: "!", operand: { op: "=", key: nameKey, value: value.text } } }];
  }
  return op === "==" && (field === "name" || field === "namespace") ? [{ [field]: value.text }] : undefined;
}

function intervals(op: string, text: string): Interval[] | undefined {
  if (op === "~=") {
    const range = readP2Range(text);
    return range instanceof Unsupported || !range.interval ? undefined : [range.interval];
  }
  const version = readP2Version(text);
  if (version instanceof Unsupported) return undefined;
  const below = { min: zeroVersion, includesMin: true, max: version, includesMax: op === "<=" };
  const above = { min: version, includesMin: op === ">=", max: undefined, includesMax: false };
  if (op === "==") return [{ min: version, includesMin: true, max: version, includesMax: true }];
  return op === "!=" ? [below, above] : [op.startsWith("<") ? below : above];
}

function either(a: Alternatives, b: Alternatives): Alternatives {
  return a && b && a.length + b.length <= maxAlternatives ? [...a, ...b] : undefined;
}

function both(a: Alternatives, b: Alternatives): Alternatives {
  if (!a || !b || a.length * b.length > maxAlternatives) return undefined;
  if ([...a, ...b].some(({ subject }) => subject === "capability")) return undefined;
  return a.flatMap((first) => b.flatMap((second) => joined(first, second)));
}

/** Nothing, if the two contradict each other. */
function joined(a: Conditions, b: Conditions): Conditions[] {
  const merged = { ...a, ...b };
  if ((a.name ?? merged.name) !== merged.name || (a.namespace ?? merged.namespace) !== merged.namespace)
    return [];
  const interval = a.interval && b.interval ? intersection(a.interval, b.interval) : merged.interval;
  return [{ ...merged, interval, match: joinFilters("&", [a.match, b.match]) }];
}

function intersection(a: Interval, b: Interval): Interval {
  const low = (compareVersions(a.min, b.min) || (a.includesMin ? -1 : 1)) > 0 ? a : b;
  const endsFirst = !b.max || (a.max && (compareVersions(a.max, b.max) || (a.includesMax ? 1 : -1)) < 0);
  const high = endsFirst ? a : b;
  return { min: low.min, includesMin: low.includesMin, max: high.max, includesMax: high.includesMax };
}
