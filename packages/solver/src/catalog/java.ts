import { type Capability, namespaces, parseVersion, type Requirement, type Unit } from "@wadkit/metadata";
import { meets } from "@wadkit/metadata/internal";
import { memoised, memoisedFor } from "../memoised.ts";
import { javaPackages } from "./java-packages.ts";

export const assumedJava = 17;

const unversioned = /* @__PURE__ */ parseVersion("0");

/** p2 repositories describe a Java runtime as a unit. */
export function isJavaUnit({ id }: Unit): boolean {
  return id === "a.jre" || id.startsWith("a.jre.");
}

export function isJavaNamespace(namespace: string): boolean {
  return namespace === namespaces.package || namespace === namespaces.environment;
}

/** The capability by which a Java release meets a requirement, if it does. */
export function javaCapability(release: number, requirement: Requirement): Capability | undefined {
  const { namespace, name } = requirement;
  if (namespace === namespaces.environment) return environmentFor(requirement, release) ?? undefined;
  if (namespace !== namespaces.package || name === undefined || !hasPackage(release, name)) return undefined;
  const capability = { namespace, name, version: unversioned };
  return meets(capability, requirement) ? capability : undefined;
}

/** The releases that meet a requirement, as far ahead as anything is likely to ask. */
export function releasesMeeting(requirement: Requirement): number[] {
  if (!isJavaNamespace(requirement.namespace)) return [];
  return Array.from({ length: 60 }, (_, i) => i + 1).filter((release) =>
    javaCapability(release, requirement),
  );
}

let packages: Map<string, (typeof javaPackages)[number]> | undefined;

function hasPackage(release: number, name: string): boolean {
  if (name.startsWith("java.")) return true;
  packages ??= new Map(javaPackages.flatMap((span) => span.names.split(/\s+/).map((each) => [each, span])));
  const span = packages.get(name);
  return span !== undefined && span.from <= release && release <= (span.to ?? release);
}

const environmentFor = memoisedFor(
  (requirement: Requirement, release: number): Capability | null =>
    environments(release).find((each) => meets(each, requirement)) ?? null,
);

/** A release runs all that was built for an earlier one, so it provides those too. */
const environments = memoised((release: number): Capability[] => {
  const versions = Array.from({ length: release + 1 }, (_, each) => (each < 9 ? `1.${each}` : `${each}`));
  const named = (name: string, texts: readonly string[]): Capability[] =>
    texts.map((text) => ({ namespace: namespaces.environment, name, version: parseVersion(text) }));
  return [
    ...named("JavaSE", versions),
    ...[1, 2, 3].flatMap((profile) => named(`JavaSE/compact${profile}`, versions.slice(8))),
    ...named("OSGi/Minimum", ["1.0", "1.1", "1.2"]),
    ...named("JRE", ["1.0", "1.1"]),
  ];
});
