import { quote, WadkitError } from "../../base/error.ts";
import { type Comparison, type Filter, joinFilters, parseFilter } from "../../model/filter.ts";
import { parseRange, type VersionRange } from "../../model/range.ts";
import { boundTests } from "../../model/range-filter.ts";
import {
  type Capability,
  createRequirement,
  type Necessity,
  namespaces,
  type Requirement,
} from "../../model/requirement.ts";
import { type Clause, commaList, isForResolver, isOptionalClause, textAttribute } from "./clauses.ts";
import { bundleAttribute, bundleName, type Identity, isFlagged } from "./identity.ts";
import { isR3, type Manifest, readClauses, readHeader } from "./manifest.ts";
import { isPlatformNamespace } from "./native-code.ts";
import { frameworkTarget } from "./wiring-namespaces.ts";

/** All that a bundle needs in order to resolve, given what it is and provides. */
export function readRequirements(
  manifest: Manifest,
  { id, host }: Identity,
  provides: readonly Capability[],
): Requirement[] {
  const each = (header: string, read: (name: string, clause: Clause) => Requirement[]): Requirement[] =>
    readClauses(manifest, header, (clause) => clause.names.flatMap((name) => read(name, clause)));
  const imports = each("Import-Package", importedPackage);
  return [
    ...(readHeader(manifest, "Fragment-Host", () => host && [requiredHost(host)]) ?? []),
    ...each("Require-Bundle", (name, clause) => (name === id ? [] : [requiredBundle(name, clause)])),
    ...imports,
    ...(isR3(manifest) ? impliedImports(provides, imports) : []),
    ...each("Require-Capability", requiredCapability),
    ...(readHeader(manifest, "Bundle-RequiredExecutionEnvironment", requiredEnvironment) ?? []),
  ];
}

function requiredHost(clause: Clause): Requirement {
  return { ...requiredBundle(clause.names[0], clause), necessity: "mandatory", role: "host" };
}

/** In OSGi R3, to export a package is to import it too. */
function impliedImports(provides: readonly Capability[], imports: readonly Requirement[]): Requirement[] {
  const imported = new Set(imports.map(({ name }) => name));
  return provides.flatMap(({ namespace, name, version }) =>
    namespace === namespaces.package && !imported.has(name) && imported.add(name)
      ? [createRequirement({ namespace, name, range: parseRange(version.text) })]
      : [],
  );
}

function requiredBundle(name: string, clause: Clause): Requirement {
  const tests = attributeTests(clause, ["bundle-version", "optional", "reprovide"]);
  const match = joinFilters(
    "&",
    tests.map((test) => ({ ...test, key: bundleAttribute(test.key) })),
  );
  const visibility = clause.directives.get("visibility");
  const reexported = visibility === undefined ? isFlagged(clause, "reprovide") : visibility === "reexport";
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
  if (clause.directives.get("resolution") === "dynamic") return [];
  const tests = joinFilters("&", [
    ...attributeTests(clause, ["version", "specification-version", "bundle-version", "optional"]),
    ...boundTests("bundle-version", osgiRange(textAttribute(clause, "bundle-version"))),
  ]);
  // The framework makes a filter of the name as it is, so a star in it matches any text.
  const pattern = name.includes("*") ? equalityTest(namespaces.package, name) : undefined;
  const match = joinFilters("&", [pattern, tests && { op: "|", operands: [tests, attributesUnknown] }]);
  return [
    createRequirement({
      namespace: namespaces.package,
      ...(!pattern && { name }),
      range: osgiRange(textAttribute(clause, "version") ?? textAttribute(clause, "specification-version")),
      necessity: necessity(clause),
      ...(match && { match }),
    }),
  ];
}

/**
 * Older p2 metadata drops the attributes of exports, and their bundles must still be able to serve. An
 * export that was read from a manifest always names its bundle.
 */
const attributesUnknown: Filter = {
  op: "!",
  operand: { op: "*", key: "bundle-symbolic-name", parts: ["", ""] },
};

function requiredCapability(namespace: string, clause: Clause): Requirement[] {
  // What the platform itself provides is part of the unit's filter.
  if (!isForResolver(clause) || isPlatformNamespace(namespace)) return [];
  const needed = necessity(clause);
  const filter = clause.directives.get("filter");
  try {
    const target = frameworkTarget(namespace, filter === undefined ? undefined : parseFilter(filter));
    return [createRequirement({ ...target, necessity: needed })];
  } catch (error) {
    // To the framework, a filter that it cannot read matches nothing.
    if (error instanceof WadkitError && needed !== "mandatory") return [];
    throw error;
  }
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
  if (!isOptionalClause(clause)) return "mandatory";
  return clause.directives.get("x-installation") === "greedy" ? "wanted" : "offered";
}

function attributeTests(clause: Clause, except: readonly string[]): Comparison[] {
  const keys = [...clause.attributes.keys()].filter((key) => !except.includes(key));
  return keys.map((key) => {
    const value = textAttribute(clause, key) ?? "";
    // No filter can spell a key that has an operator in it, and to the framework that matches nothing.
    return equalityTest(
      key.replace(/[()<>~=]|^[&|!]|^$/g, "_"),
      key === "bundle-symbolic-name" ? bundleName(value) : value,
    );
  });
}

function equalityTest(key: string, value: string): Comparison {
  return value.includes("*") ? { op: "*", key, parts: value.split("*") } : { op: "=", key, value };
}

/** A manifest has no semver, so `1.x` is a mistake there. */
export function osgiRange(text = ""): VersionRange {
  if (/^[[(][\w.-]+$/.test(text))
    throw new WadkitError("malformed", `${quote(text)} is cut short: a version range needs quotes around it`);
  const range = parseRange(text);
  const bounds = [range.interval?.min, range.interval?.max ?? range.interval?.min];
  if (bounds.every((bound) => bound?.scheme === "osgi")) return range;
  throw new WadkitError("malformed", `${quote(text)} is not an OSGi version range such as 1.2 or [1.2,2.0)`);
}
