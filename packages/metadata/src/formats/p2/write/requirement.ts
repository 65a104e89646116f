import { joinFilters } from "../../../model/filter.ts";
import { boundTests } from "../../../model/range-filter.ts";
import { namespaces, type Requirement, type UnitTest } from "../../../model/requirement.ts";
import type { Tag } from "../../../syntax/xml/document-writer.ts";
import { matchAttributes, propertiesFilter } from "./expression.ts";
import { Inexpressible, type Lose } from "./losses.ts";
import { filterTag, filterText, namespaceText, rangeText } from "./values.ts";

const unbounded = String(2 ** 31 - 1);

/** A requirement in the plainest of p2's three forms that holds it. One that applies nowhere gives nothing. */
export function requirementTag(requirement: Requirement, lose: Lose): Tag | undefined {
  try {
    const filter = filterTag(requirement.filter, lose);
    if (filter === false) return undefined;
    return { ...targetTag(withoutWiring(requirement, lose)), content: [filter] };
  } catch (error) {
    if (!(error instanceof Inexpressible) || !isOptional(requirement)) throw error;
    lose(`${error.message} of an optional requirement`);
    return undefined;
  }
}

/** Most exports in p2 repositories have lost their attributes, so a test of them would match too little. */
function withoutWiring(requirement: Requirement, lose: Lose): Requirement {
  const { namespace, name, match, partial, role, necessity } = requirement;
  if (role === "reexport") lose("re-exports");
  const isWire = namespace === namespaces.package || namespace === namespaces.bundle;
  if (!isWire || !match || partial || name === undefined || necessity === "forbidden") return requirement;
  lose("the attributes of imports");
  return { ...requirement, match: undefined };
}

function targetTag(requirement: Requirement): Tag {
  const { name, range, match, where, necessity, multiple } = requirement;
  const namespace = namespaceText(requirement.namespace);
  const isForbidden = necessity === "forbidden";
  const greedy = isForbidden || (requirement.greedy && necessity !== "offered") ? undefined : "false";
  const counts = {
    min: necessity === "mandatory" ? undefined : "0",
    max: isForbidden ? "0" : multiple ? unbounded : undefined,
    greedy,
  };
  const written = rangeText(range);
  if (where || (isForbidden && !match)) {
    const own: UnitTest = { op: "provides", namespace: requirement.namespace, name, range, match };
    const test: UnitTest = where ? { op: "&", operands: [own, where] } : own;
    return { name: "required", attributes: { ...matchAttributes(test), ...counts } };
  }
  if (name !== undefined && !match) {
    const optional = isOptional(requirement) ? "true" : undefined;
    return {
      name: "required",
      attributes: {
        namespace,
        name,
        range: written,
        optional,
        multiple: multiple ? "true" : undefined,
        greedy,
      },
    };
  }
  const filter = joinFilters("&", [
    name === undefined ? undefined : { op: "=", key: namespace, value: name },
    ...boundTests("version", range),
    propertiesFilter(requirement),
  ]) ?? { op: "*", key: namespace, parts: ["", ""] };
  return { name: "requiredProperties", attributes: { namespace, match: filterText(filter), ...counts } };
}

function isOptional({ necessity }: Requirement): boolean {
  return necessity === "wanted" || necessity === "offered";
}
