import { WadkitError } from "../../base/error.ts";
import {
  attachmentAttribute,
  fragmentNamespace,
  frameworkId,
  identityNamespace,
  typeNamespace,
} from "../../model/eclipse-names.ts";
import { type Capability, namespaces } from "../../model/requirement.ts";
import { parseVersion, zeroVersion } from "../../model/version.ts";
import { type Clause, commaList, isForResolver, parseClauses, textAttribute } from "./clauses.ts";
import { bundleAttribute, bundleName, type Identity } from "./identity.ts";
import { type Manifest, readClauses } from "./manifest.ts";
import { wiringNamespaces } from "./wiring-namespaces.ts";

const mostCombinations = 10_000;

/** p2's kinds of unit, which configuration units use to choose their hosts. */
export function eclipseType(name: "bundle" | "source" | "feature"): Capability {
  return { namespace: typeNamespace, name, version: parseVersion("1.0.0") };
}

/** All that a bundle provides. */
export function readCapabilities(manifest: Manifest, identity: Identity): Capability[] {
  const exported = (clause: Clause): Capability[] => exportedPackages(clause, identity);
  return [
    ...identityCapabilities(identity),
    eclipseType(manifest.headers.has("eclipse-sourcebundle") ? "source" : "bundle"),
    ...readClauses(manifest, "Export-Package", exported),
    ...readClauses(manifest, "Provide-Package", exported),
    ...readClauses(manifest, "Provide-Capability", (clause) => genericCapabilities(clause, identity)),
  ];
}

/** What a setting such as `org.osgi.framework.system.packages.extra` adds to the framework's own capabilities. */
export function systemCapabilities(kind: "packages" | "capabilities", value: string): Capability[] {
  const framework = { id: frameworkId, version: zeroVersion };
  const read = kind === "packages" ? exportedPackages : genericCapabilities;
  return parseClauses(value).flatMap((clause) => read(clause, framework));
}

export function identityCapabilities({ id, version, clause, host }: Identity): Capability[] {
  const type = host ? fragmentNamespace : "osgi.bundle";
  const { attributes = {}, mandatory } = parameters(clause, ["singleton"]);
  const own = Object.entries(attributes).map(([key, value]) => [bundleAttribute(key), value]);
  if (clause.directives.get(attachmentAttribute) === "never") own.push([attachmentAttribute, "never"]);
  const { version: _, [identityNamespace]: __, ...described } = attributes;
  return [
    {
      namespace: namespaces.bundle,
      name: id,
      version,
      ...(own.length > 0 && { attributes: Object.fromEntries(own) }),
      ...(mandatory && { mandatory: mandatory.map(bundleAttribute) }),
    },
    { namespace: identityNamespace, name: id, version, attributes: { ...described, type } },
    ...(host ? [{ namespace: fragmentNamespace, name: bundleName(host.names[0]), version }] : []),
  ];
}

export function exportedPackages(
  clause: Clause,
  { id, version }: Pick<Identity, "id" | "version">,
): Capability[] {
  const written = textAttribute(clause, "version") ?? textAttribute(clause, "specification-version");
  const { attributes, ...rest } = parameters(clause, ["version", "specification-version"]);
  // OSGi would have a fragment's exports bear the name and version of its host. In Equinox they bear its own.
  const exporter = { "bundle-symbolic-name": id, "bundle-version": version };
  return clause.names.map((name) => ({
    namespace: namespaces.package,
    name,
    version: parseVersion(written ?? ""),
    attributes: { ...attributes, ...exporter },
    ...rest,
  }));
}

/**
 * A capability has one name and one version, so a clause that lists several becomes several. Each keeps
 * the whole list as an attribute, which is what a filter tests.
 */
export function genericCapabilities(clause: Clause, { id }: Pick<Identity, "id">): Capability[] {
  if (!isForResolver(clause)) return [];
  return clause.names.flatMap((written) => {
    const { namespace = written, version: versionKey = "version" } = wiringNamespaces.get(written) ?? {};
    const names = [clause.attributes.get(written)].flat().filter((value) => typeof value === "string");
    const versions = [clause.attributes.get(versionKey)].flat().filter((value) => typeof value === "object");
    if (names.length * versions.length > mostCombinations) {
      throw new WadkitError("limit", `a clause has more than ${mostCombinations} pairs of name and version`);
    }
    const consumed = [
      ...(names.length === 1 ? [written] : []),
      ...(versions.length === 1 ? [versionKey] : []),
    ];
    const rest = parameters(clause, consumed);
    return (names.length > 0 ? names : [id]).flatMap((name) =>
      (versions.length > 0 ? versions : [zeroVersion]).map((version) => ({
        namespace,
        name,
        version,
        ...rest,
      })),
    );
  });
}

/** What a clause adds to a capability, less the attributes that have become something else. */
function parameters(
  clause: Clause,
  consumed: readonly string[],
): Pick<Capability, "attributes" | "mandatory" | "uses"> {
  const attributes = [...clause.attributes].filter(([key]) => !consumed.includes(key));
  const mandatory = commaList(clause.directives.get("mandatory"));
  const uses = commaList(clause.directives.get("uses"));
  return {
    ...(attributes.length > 0 && { attributes: Object.fromEntries(attributes) }),
    ...(mandatory.length > 0 && { mandatory }),
    ...(uses.length > 0 && { uses }),
  };
}
