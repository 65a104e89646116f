// A resource says in capabilities and filters what a manifest says in headers, so each is made into the
// clause that a manifest would have, and read as that.

import { locating, WadkitError } from "../../base/error.ts";
import type { Limits } from "../../base/limits.ts";
import { parseUrl, refuseLocalFile, withoutCredentials } from "../../base/urls.ts";
import { identityNamespace } from "../../model/eclipse-names.ts";
import { type Filter, joinFilters, parseFilter } from "../../model/filter.ts";
import type { AttributeValue } from "../../model/filter-match.ts";
import { parseRange } from "../../model/range.ts";
import { createRequirement, namespaces, type Requirement } from "../../model/requirement.ts";
import { type Artifact, createUnit, type Unit } from "../../model/unit.ts";
import { parseVersion, readOsgi } from "../../model/version.ts";
import { childElements } from "../../syntax/xml/document.ts";
import type { XmlElement } from "../../syntax/xml/element.ts";
import {
  eclipseType,
  exportedPackages,
  genericCapabilities,
  identityCapabilities,
} from "../bundle/capabilities.ts";
import { type Clause, isForResolver, textAttribute, typedValue } from "../bundle/clauses.ts";
import { withoutBlanks } from "../bundle/details.ts";
import { isFlagged } from "../bundle/identity.ts";
import { isPlatformNamespace, requiredPlatforms } from "../bundle/native-code.ts";
import { frameworkTarget } from "../bundle/wiring-namespaces.ts";

/** Throws for a resource that is malformed, or has no identity. */
export function resourceUnit(resource: XmlElement, url: string, limits: Limits): Unit {
  const each = <T>(name: string, read: (clause: Clause) => T[]): T[] =>
    childElements(resource, name).flatMap((element) =>
      locating({ url, line: element.line }, () => read(clauseOf(element))),
    );
  const capabilities = each("capability", (clause) => [clause]);
  const first = (space: string): Clause | undefined => capabilities.find(({ names }) => names[0] === space);
  const own = first(identityNamespace);
  const id = own && textAttribute(own, identityNamespace);
  if (!own || !id || !/^[^/\\\p{Cc}]+$/u.test(id))
    throw new WadkitError("unsupported", "it has no osgi.identity that names it");
  const version = parseVersion(textAttribute(own, "version") ?? "");
  const requires = each("requirement", (clause) => requirementsOf(clause, limits));
  const bundle = first("osgi.wiring.bundle");
  const hostName = requires.find(({ role }) => role === "host")?.name;
  const isBundle =
    bundle !== undefined || hostName !== undefined || textAttribute(own, "type") === "osgi.bundle";
  const named = without(bundle ?? { ...own, attributes: new Map() }, "osgi.wiring.bundle", "bundle-version");
  const directives = new Map([...(first("osgi.wiring.host")?.directives ?? []), ...named.directives]);
  const host = hostName === undefined ? undefined : { ...own, names: [hostName] };
  const described = (key: string): string | undefined => textAttribute(own, key);
  return createUnit({
    id,
    version,
    singleton: isFlagged(own, "singleton") || isFlagged(named, "singleton"),
    filter: joinFilters("&", each("requirement", requiredPlatforms)),
    provides: [
      ...(isBundle
        ? [
            ...identityCapabilities({ id, version, clause: { ...named, directives }, host }),
            eclipseType("bundle"),
          ]
        : []),
      ...each("capability", (clause) => {
        const [space] = clause.names;
        const name = textAttribute(clause, space);
        if (space === "osgi.wiring.package" && name)
          return exportedPackages({ ...without(clause, space), names: [name] }, { id, version });
        const isTold =
          space === "osgi.content" ||
          space.startsWith("osgi.wiring.") ||
          (space === identityNamespace && isBundle && name === id);
        return isTold ? [] : genericCapabilities(clause, { id });
      }),
    ],
    requires: requires.filter(({ namespace, name }) => namespace !== namespaces.bundle || name !== id),
    artifacts: [artifactOf(first("osgi.content"), url, isBundle)],
    details: withoutBlanks({
      description: described("description") ? { text: described("description") } : undefined,
    }),
    origin: { url, line: resource.line },
  });
}

function clauseOf(element: XmlElement): Clause {
  const needed = (owner: XmlElement, name: string): string => {
    const value = owner.attributes.get(name);
    if (value === undefined)
      throw new WadkitError("malformed", `<${owner.name}> needs the attribute ${name}`);
    return value;
  };
  const typed = (attribute: XmlElement): AttributeValue => {
    const [type = "String", value] = [attribute.attributes.get("type"), needed(attribute, "value")];
    return type === "String" ? value : typedValue(type, value);
  };
  return {
    names: [needed(element, "namespace").trim()],
    attributes: new Map(
      childElements(element, "attribute").map((each) => [needed(each, "name"), typed(each)]),
    ),
    directives: new Map(
      childElements(element, "directive").map((each) => [needed(each, "name"), needed(each, "value")]),
    ),
    parameters: [],
  };
}

function without(clause: Clause, ...keys: string[]): Clause {
  return { ...clause, attributes: new Map([...clause.attributes].filter(([key]) => !keys.includes(key))) };
}

function requirementsOf(clause: Clause, { filterDepth }: Limits): Requirement[] {
  const [space] = clause.names;
  const { directives } = clause;
  if (!isForResolver(clause) || isPlatformNamespace(space) || directives.get("resolution") === "dynamic")
    return [];
  const written = directives.get("filter");
  const target = frameworkTarget(
    space,
    written === undefined ? undefined : parseFilter(written, { maxDepth: filterDepth }),
  );
  const role =
    space === "osgi.wiring.host"
      ? "host"
      : directives.get("visibility") === "reexport"
        ? "reexport"
        : undefined;
  const necessity = directives.get("resolution") === "optional" ? "offered" : "mandatory";
  return [
    createRequirement({
      ...(target.name === undefined ? target : withRange(target)),
      necessity,
      ...(role && { role }),
    }),
  ];
}

type Target = Pick<Requirement, "namespace" | "name" | "match">;

/** Takes the bounds on the version out of a filter, so that they read, and are explained, as a range. */
function withRange({ match, ...target }: Target): Partial<Requirement> {
  const parts = (filter: Filter): Filter[] => (filter.op === "&" ? filter.operands.flatMap(parts) : [filter]);
  const bounds: { low?: string; high?: string } = {};
  const rest = (match ? parts(match) : []).filter((part) => {
    const test = part.op === "!" ? part.operand : part;
    if ((test.op !== ">=" && test.op !== "<=") || test.key !== "version" || !readOsgi(test.value.trim()))
      return true;
    const isLow = (test.op === ">=") === (test === part);
    if (bounds[isLow ? "low" : "high"]) return true;
    if (isLow) bounds.low = `${test === part ? "[" : "("}${test.value.trim()}`;
    else bounds.high = `${test.value.trim()}${test === part ? "]" : ")"}`;
    return false;
  });
  const { low = "[0.0.0", high } = bounds;
  // No range can spell "newer than" with no end.
  if (!high && low[0] === "(") return { ...target, match };
  const others = joinFilters("&", rest);
  const range = parseRange(high ? `${low},${high}` : bounds.low ? low.slice(1) : "");
  return { ...target, range, ...(others && { match: others }) };
}

/** Of several contents, the first is the usual format. */
function artifactOf(content: Clause | undefined, index: string, isBundle: boolean): Artifact {
  const [written, sum, size] = ["url", "osgi.content", "size"].map(
    (key) => content && textAttribute(content, key)?.trim(),
  );
  const url = written ? withoutCredentials(parseUrl(written, index).href) : undefined;
  if (url) refuseLocalFile(url, index);
  return {
    kind: isBundle ? "bundle" : "binary",
    ...(url && { url }),
    ...(/^\d+$/.test(size ?? "") && { size: Number(size) }),
    ...(sum && /^[\da-f]{64}$/i.test(sum) && { checksums: { "sha-256": sum.toLowerCase() } }),
    unpack: false,
  };
}
