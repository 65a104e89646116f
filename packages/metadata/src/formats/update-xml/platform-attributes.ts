import type { Limits } from "../../base/limits.ts";
import { type Filter, formatFilter, joinFilters, parseFilter } from "../../model/filter.ts";
import { platformFilter, platformKeys } from "../../model/platform.ts";
import type { Cursor } from "./cursor.ts";
import type { Attributes } from "./tag.ts";

/** The conjunction of `os`, `ws`, `arch`, `nl` and `filter`, in the order in which they are written. */
export function readPlatformAttributes({ element, reading }: Cursor): Filter | undefined {
  return platformFilterOf(element.attributes, reading.limits);
}

export function platformFilterOf(
  attributes: Iterable<readonly [string, string]>,
  limits: Limits,
): Filter | undefined {
  const tests: (Filter | undefined)[] = [];
  for (const [name, value] of attributes) {
    if (name === "filter") tests.push(filterOf(value, limits));
    else if (platformKeys.some((key) => key === name)) tests.push(platformFilter({ [name]: value }));
  }
  return joinFilters("&", tests);
}

export function readFilter({ element, reading }: Cursor, name: string): Filter | undefined {
  return filterOf(element.attributes.get(name) ?? "", reading.limits);
}

export function filterOf(written: string, limits: Limits): Filter | undefined {
  const text = written.trim();
  return text ? parseFilter(text, { maxDepth: limits.filterDepth }) : undefined;
}

/** Comma lists for as much of a filter as they can say, and `filter` for the rest. */
export function writePlatformAttributes(filter: Filter | undefined): Attributes {
  if (!filter) return {};
  const tests = filter.op === "&" && filter.operands.length > 1 ? filter.operands : [filter];
  const attributes = Object.fromEntries(tests.map((test) => asList(test) ?? ["filter", formatFilter(test)]));
  return Object.keys(attributes).length === tests.length ? attributes : { filter: formatFilter(filter) };
}

function asList(test: Filter): [string, string] | undefined {
  const options = test.op === "|" ? test.operands : [test];
  const list = options.flatMap((option) => (option.op === "=" ? [option.value] : [])).join(",");
  const name = platformKeys.find((key) => {
    const meant = platformFilter({ [key]: list });
    return meant !== undefined && formatFilter(meant) === formatFilter(test);
  });
  return name && [name, list];
}
