import { type Filter, formatFilter, joinFilters, parseFilter } from "../../model/filter.ts";
import { platformFilter, platformKeys } from "../../model/platform.ts";
import type { Cursor } from "./cursor.ts";
import type { Attributes } from "./tag.ts";

/** The conjunction of `os`, `ws`, `arch`, `nl` and `filter`, in the order in which they are written. */
export function readPlatformAttributes(cursor: Cursor): Filter | undefined {
  const tests: (Filter | undefined)[] = [];
  for (const [name, value] of cursor.element.attributes) {
    if (name === "filter") tests.push(readFilter(cursor, name));
    else if (platformKeys.some((key) => key === name)) tests.push(platformFilter({ [name]: value }));
  }
  return joinFilters("&", tests);
}

export function readFilter({ element, reading }: Cursor, name: string): Filter | undefined {
  const text = element.attributes.get(name)?.trim();
  return text ? parseFilter(text, { maxDepth: reading.limits.filterDepth }) : undefined;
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
