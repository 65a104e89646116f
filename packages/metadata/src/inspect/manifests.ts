// Plans are made from metadata, and the framework goes by manifests. Metadata may ask for more than the
// manifest does, or offer less. The other way round, a sound plan gives bundles that do not resolve.
import { WadkitError } from "../base/error.ts";
import type { ReadContext } from "../formats/format.ts";
import { derive } from "../formats/jars/derive.ts";
import { completeWithin } from "../formats/jars/site-units.ts";
import { inRange, type VersionRange } from "../model/range.ts";
import { type Capability, isIdNamespace, namespaces, type Requirement } from "../model/requirement.ts";
import type { Artifact, Unit } from "../model/unit.ts";
import { compareVersions, type Version } from "../model/version.ts";
import type { ArtifactFile } from "./artifact-file.ts";
import { identityOf, plainId } from "./file-names.ts";
import { some, spoken } from "./phrases.ts";

/** How a unit's metadata differs from its artifact's manifest or feature.xml, as sentences. */
export async function manifestFaults(
  file: ArtifactFile,
  unit: Unit,
  artifact: Artifact,
  { limits }: ReadContext,
): Promise<string[]> {
  const isBundle = unit.provides.some(({ namespace }) => namespace === namespaces.bundle);
  if (artifact.kind === "binary" || (artifact.kind === "bundle" && !isBundle)) return [];
  let actual: Unit;
  try {
    [actual] = completeWithin([])(await derive(await file.open(), { limits, warn: () => {} }));
  } catch (error) {
    if (!(error instanceof WadkitError) || error.code === "aborted") throw error;
    return [`It cannot be read as a ${artifact.kind}: ${error.reason}.`];
  }
  const stated = identityOf(artifact, unit);
  if (plainId(actual.id) !== plainId(stated.id) || !isSame(actual.version, stated.version)) {
    const record = actual.kind === "wad" ? "manifest" : "feature.xml";
    return [`Its ${record} says that it is ${spoken({ ...actual, id: plainId(actual.id) })}.`];
  }
  return actual.kind === "wad" && actual.id === unit.id ? contentFaults(actual, unit) : [];
}

function contentFaults(actual: Unit, stated: Unit): string[] {
  const isPackage = ({ namespace }: Capability | Requirement): boolean => namespace === namespaces.package;
  const exported = actual.provides.filter(isPackage);
  const unstated = actual.requires
    .filter((it) => it.necessity === "mandatory" && (isPackage(it) || it.namespace === namespaces.bundle))
    // What only Java provides, or only some releases of it call for, is no part of p2's metadata.
    .filter((it) => it.name !== undefined && !it.filter && !(isPackage(it) && it.name.startsWith("java.")))
    .filter((it) => !(isPackage(it) && exported.some(({ name }) => name === it.name)))
    .filter((it) => !stated.requires.some((other) => implies(other, it)))
    .map(({ name, range }) => `${name} ${range.text}`.trim());
  const unexported = stated.provides
    .filter(isPackage)
    .filter((it) => !exported.some(({ name, version }) => name === it.name && isSame(version, it.version)))
    .map(({ name, version }) => `${name} ${version.text}`);
  return [
    unstated.length > 0 && `Its manifest requires ${some(unstated)}, and the metadata does not.`,
    unexported.length > 0 && `The metadata exports ${some(unexported)}, and its manifest does not.`,
    actual.singleton && !stated.singleton && "Its manifest makes it a singleton, and the metadata does not.",
  ].filter((fault) => fault !== false);
}

function implies(stated: Requirement, actual: Requirement): boolean {
  const isAlike =
    stated.namespace === actual.namespace || [stated, actual].every((it) => isIdNamespace(it.namespace));
  return (
    isAlike &&
    stated.name === actual.name &&
    stated.necessity === "mandatory" &&
    isWithin(stated.range, actual.range)
  );
}

/** A range that only semver can read has no bounds to compare, and passes. */
function isWithin({ interval: inner }: VersionRange, range: VersionRange): boolean {
  const outer = range.interval;
  if (!inner || !outer) return true;
  const holds = (bound: Version, isIncluded: boolean, limit: Version): boolean =>
    inRange(bound, range) || (!isIncluded && compareVersions(bound, limit) === 0);
  if (!holds(inner.min, inner.includesMin, outer.min)) return false;
  return !outer.max || (inner.max !== undefined && holds(inner.max, inner.includesMax, outer.max));
}

/** A manifest cannot spell a semver prerelease. */
function isSame(actual: Version, stated: Version): boolean {
  if (stated.scheme === "osgi") return actual.text === stated.text;
  return (["major", "minor", "micro"] as const).every((part) => actual[part] === stated[part]);
}
