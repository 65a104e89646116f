import { WadkitError } from "../error.ts";
import { fragmentNamespace, typeNamespace } from "../model/eclipse-names.ts";
import { type Capability, namespaces } from "../model/requirement.ts";
import { parseVersion, zeroVersion } from "../model/version.ts";
import { type Clause, commaList, isForResolver, parseClauses, textAttribute } from "./clauses.ts";
import { bundleName, type Identity } from "./identity.ts";
import { type Manifest, readHeader } from "./manifest.ts";

const mostCombinations = 10_000;

/** p2's kinds of unit, which configuration units use to choose their hosts. */
export function eclipseType(name: "bundle" | "source" | "feature"): Capability {
  return { namespace: typeNamespace, name, version: parseVersion("1.0.0") };
}

/** All that a bundle provides. */
export function readCapabilities(manifest: Manifest, identity: Identity): Capability[] {
  const each = (header: string, read: (clause: Clause) => Capability[]): Capability[] =>
    readHeader(manifest, header, (value) => parseClauses(value).flatMap(read)) ?? [];
  return [
    ...identityCapabilities(identity),
    eclipseType(manifest.headers.has("eclipse-sourcebundle") ? "source" : "bundle"),
    ...each("Export-Package", (clause) => exportedPackages(clause, identity)),
    ...each("Provide-Capability", (clause) => genericCapabilities(clause, identity)),
  ];
}

function identityCapabilities({ id, version, clause, host }: Identity): Capability[] {
  const type = host ? fragmentNamespace : "osgi.bundle";
  return [
    { namespace: namespaces.bundle, name: id, version, ...parameters(clause, ["singleton"]) },
    { namespace: "osgi.identity", name: id, version, attributes: { type } },
    ...(host ? [{ namespace: fragmentNamespace, name: bundleName(host.names[0]), version }] : []),
  ];
}

function exportedPackages(clause: Clause, { id, version, host }: Identity): Capability[] {
  const written = textAttribute(clause, "version") ?? textAttribute(clause, "specification-version");
  const { attributes, ...rest } = parameters(clause, ["version", "specification-version"]);
  // A fragment's packages count as its host's. The host's version is not known yet, but the two are
  // usually released together.
  const exporter = {
    "bundle-symbolic-name": host ? bundleName(host.names[0]) : id,
    "bundle-version": version,
  };
  return clause.names.map((name) => ({
    namespace: namespaces.package,
    name,
    version: parseVersion(written ?? ""),
    attributes: { ...attributes, ...exporter },
    ...rest,
  }));
}

/** A capability has one name and one version, so a clause that lists several becomes several. */
function genericCapabilities(clause: Clause, { id }: Identity): Capability[] {
  if (!isForResolver(clause)) return [];
  return clause.names.flatMap((namespace) => {
    const names = [clause.attributes.get(namespace)].flat().filter((value) => typeof value === "string");
    const versions = [clause.attributes.get("version")].flat().filter((value) => typeof value === "object");
    if (names.length * versions.length > mostCombinations) {
      throw new WadkitError("limit", `a clause has more than ${mostCombinations} pairs of name and version`);
    }
    const consumed = [...(names.length > 0 ? [namespace] : []), ...(versions.length > 0 ? ["version"] : [])];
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
