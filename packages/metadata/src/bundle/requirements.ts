import { quote, WadkitError } from "../error.ts";
import { type Filter, joinFilters, parseFilter } from "../model/filter.ts";
import { parseRange, type VersionRange } from "../model/range.ts";
import { boundTests } from "../model/range-filter.ts";
import { createRequirement, type Necessity, namespaces, type Requirement } from "../model/requirement.ts";
import { type Clause, commaList, isForResolver, parseClauses, textAttribute } from "./clauses.ts";
import { bundleName, isFlagged } from "./identity.ts";
import { type Manifest, readHeader } from "./manifest.ts";

/** All that a bundle needs in order to resolve. */
export function readRequirements(manifest: Manifest): Requirement[] {
  const each = (header: string, read: (name: string, clause: Clause) => Requirement[]): Requirement[] =>
    readHeader(manifest, header, (value) =>
      parseClauses(value).flatMap((clause) => clause.names.flatMap((name) => read(name, clause))),
    ) ?? [];
  return [
    ...each("Fragment-Host", (name, clause) => [{ ...requiredBundle(name, clause), role: "host" }]),
    ...each("Require-Bundle", (name, clause) => [requiredBundle(name, clause)]),
    ...each("Import-Package", importedPackage),
    ...each("Require-Capability", requiredCapability),
    ...(readHeader(manifest, "Bundle-RequiredExecutionEnvironment", requiredEnvironment) ?? []),
  ];
}

function requiredBundle(name: string, clause: Clause): Requirement {
  const match = joinFilters(
    "&",
    attributeTests(clause, ["bundle-version", "version", "optional", "reprovide"]),
  );
  const reexported = clause.directives.get("visibility") === "reexport" || isFlagged(clause, "reprovide");
  return createRequirement({
    namespace: namespaces.bundle,
    name: bundleName(name),
    range: osgiRange(textAttribute(clause, "bundle-version")),
    necessity: necessity(clause),
    ...(match && { match }),
    ...(reexported && { role: "reexport" }),
  });
}

function importedPackage(name: string, clause: Clause): Requirement[] {
  // These always come from the Java runtime, whatever is installed.
  if (name.startsWith("java.")) return [];
  const tests = joinFilters("&", [
    ...attributeTests(clause, ["version", "specification-version", "bundle-version", "optional"]),
    ...boundTests("bundle-version", osgiRange(textAttribute(clause, "bundle-version"))),
  ]);
  const requirement = createRequirement({
    namespace: namespaces.package,
    name,
    range: osgiRange(textAttribute(clause, "version") ?? textAttribute(clause, "specification-version")),
    necessity: necessity(clause),
  });
  return [tests ? { ...requirement, match: { op: "|", operands: [tests, attributesUnknown] } } : requirement];
}

/**
 * p2 repositories drop the attributes of exports, and their bundles must still be able to serve. An
 * export that was read from a manifest always names its bundle.
 */
const attributesUnknown: Filter = {
  op: "!",
  operand: { op: "*", key: "bundle-symbolic-name", parts: ["", ""] },
};

function requiredCapability(namespace: string, clause: Clause): Requirement[] {
  // Only a running framework provides osgi.native.
  if (!isForResolver(clause) || namespace === "osgi.native") return [];
  const filter = clause.directives.get("filter");
  return [
    createRequirement({
      namespace,
      necessity: necessity(clause),
      ...(filter !== undefined && { match: parseFilter(filter) }),
    }),
  ];
}

/** Any one of the listed environments will do. */
function requiredEnvironment(header: string): Requirement[] {
  const match = joinFilters("|", commaList(header).map(environmentTest));
  return match ? [createRequirement({ namespace: namespaces.environment, match })] : [];
}

/** `J2SE-1.5` is JavaSE 1.5, and `CDC-1.0/Foundation-1.0` is CDC/Foundation 1.0. */
function environmentTest(written: string): Filter {
  const key = namespaces.environment;
  const parts = written.split("/").map((part) => /^(.*?)(?:-(\d+(?:\.\d+){0,2}))?$/s.exec(part) ?? []);
  const [version, ...others] = new Set(parts.flatMap(([, , number]) => number ?? []));
  if (version === undefined || others.length > 0) return { op: "=", key, value: written };
  const name = parts.map(([, stem]) => (stem === "J2SE" ? "JavaSE" : stem)).join("/");
  return {
    op: "&",
    operands: [
      { op: "=", key, value: name },
      { op: "=", key: "version", value: version },
    ],
  };
}

function necessity(clause: Clause): Necessity {
  if (clause.directives.get("resolution") !== "optional" && !isFlagged(clause, "optional"))
    return "mandatory";
  return clause.directives.get("x-installation") === "greedy" ? "wanted" : "offered";
}

function attributeTests(clause: Clause, except: readonly string[]): Filter[] {
  const keys = [...clause.attributes.keys()].filter((key) => !except.includes(key));
  return keys.map((key) => {
    const value = textAttribute(clause, key) ?? "";
    return { op: "=", key, value: key === "bundle-symbolic-name" ? bundleName(value) : value };
  });
}

/** A manifest has no semver, so `1.x` is a mistake there. */
export function osgiRange(text = ""): VersionRange {
  const range = parseRange(text);
  const bounds = [range.interval?.min, range.interval?.max ?? range.interval?.min];
  if (bounds.every((bound) => bound?.scheme === "osgi")) return range;
  throw new WadkitError("malformed", `${quote(text)} is not an OSGi version range such as 1.2 or [1.2,2.0)`);
}
