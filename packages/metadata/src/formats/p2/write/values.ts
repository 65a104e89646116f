import { quote } from "../../../base/error.ts";
import { type Filter, formatFilter, someTest } from "../../../model/filter.ts";
import { settleFilter } from "../../../model/filter-settle.ts";
import { appliesTo, dependsOnJava, javaReleaseProperty } from "../../../model/platform.ts";
import type { Interval, VersionRange } from "../../../model/range.ts";
import { namespaces } from "../../../model/requirement.ts";
import { readOsgi, type Version } from "../../../model/version.ts";
import type { Tag } from "../../../syntax/xml/document-writer.ts";
import { p2UnitNamespace } from "../query.ts";
import { Inexpressible, type Lose } from "./losses.ts";

/** p2's publisher reads only the main manifest of a multi-release JAR, which is that for Java 8. */
const baseJava = { [javaReleaseProperty]: "8" };

/** A list with its size, or nothing if it is empty. */
export function listTag(name: string, items: readonly Tag[]): Tag | undefined {
  return items.length > 0 ? { name, attributes: { size: String(items.length) }, content: items } : undefined;
}

export function propertiesTag(properties: Iterable<readonly [string, string]>): Tag | undefined {
  return listTag(
    "properties",
    [...properties].map(([name, value]) => ({ name: "property", attributes: { name, value } })),
  );
}

export function namespaceText(namespace: string): string {
  return namespace === namespaces.unit ? p2UnitNamespace : namespace;
}

export function versionText({ scheme, text }: Version): string {
  if (scheme === "osgi" || readOsgi(text)) return text;
  throw new Inexpressible(`the semver version ${quote(text)}`);
}

export function intervalOf({ text, interval }: VersionRange): Interval {
  if (interval) return interval;
  throw new Inexpressible(`the semver range ${quote(text)}`);
}

export function rangeText(range: VersionRange): string {
  const { min, includesMin, max, includesMax } = intervalOf(range);
  if (!max) return versionText(min);
  return `${includesMin ? "[" : "("}${versionText(min)},${versionText(max)}${includesMax ? "]" : ")"}`;
}

/** One filter that p2 cannot parse makes it refuse the whole index. */
export function filterText(filter: Filter): string {
  const text = formatFilter(filter);
  if (someTest(filter, (test) => test.op !== "*" && test.value === ""))
    throw new Inexpressible(`the empty value in the filter ${quote(text)}`);
  return text;
}

/** The `<filter>` of a unit or requirement. `false` if it holds nowhere that p2 knows of. */
export function filterTag(filter: Filter | undefined, lose: Lose): Tag | undefined | false {
  if (!filter) return undefined;
  if (dependsOnJava(filter)) lose("conditions on the release of Java");
  else if (!/\([&|]\)/.test(formatFilter(filter))) return { name: "filter", content: filterText(filter) };
  const left = settleFilter(filter, (test) =>
    test.key === javaReleaseProperty ? appliesTo(test, baseJava) : undefined,
  );
  if (typeof left === "boolean") return left && undefined;
  return { name: "filter", content: filterText(left) };
}
