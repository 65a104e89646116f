// We take two things for granted that p2 has to be told by a unit: that a bundle belongs in bundles.info, and what
// Java provides. A profile that has no such unit gets a stand-in, which is no part of the installation as we see it.

import {
  appliesTo,
  type Capability,
  createRequirement,
  createUnit,
  type Installation,
  namespaces,
  parseVersion,
  type Requirement,
  type Unit,
} from "@wadkit/metadata";
import { defaultStart, groupBy, lastJavaRelease, meets } from "@wadkit/metadata/internal";
import { p2Prefix } from "./share.ts";

const prefix = "wadkit.stand-in.";
const typeNamespace = `${p2Prefix}eclipse.type`;
const bundle = `(bundle:\${artifact})`;
const instructions = {
  bundle: {
    install: `installBundle${bundle}`,
    uninstall: `uninstallBundle${bundle}`,
    configure: `setStartLevel(startLevel:${defaultStart.level})`,
  },
  source: { install: `addSourceBundle${bundle}`, uninstall: `removeSourceBundle${bundle}` },
};

export function standInsFor(installation: Installation): Unit[] {
  if (installation.units.length === 0) return [];
  return [...configurationUnits(installation), ...javaUnit(installation)];
}

export function withoutStandIns(installation: Installation): Installation {
  const { units, roots } = installation;
  return {
    ...installation,
    units: units.filter(({ id }) => !id.startsWith(prefix)),
    ...(roots && { roots: roots.filter(({ unit }) => !unit.startsWith(prefix)) }),
  };
}

/** One for each type of bundle that no unit configures as a whole, as a product's do. */
function configurationUnits({ units }: Installation): Unit[] {
  return Object.entries(instructions).flatMap(([name, phases]) => {
    const isType = (each: Capability | Requirement): boolean =>
      each.namespace === typeNamespace && each.name === name;
    const configuresAll = ({ requires }: Unit): boolean => {
      const hosts = requires.filter(({ role }) => role === "configures");
      return hosts.length > 0 && hosts.every(isType);
    };
    if (units.some(configuresAll)) return [];
    if (name === "source" && !units.some(({ provides }) => provides.some(isType))) return [];
    return createUnit({
      id: prefix + name,
      version: parseVersion("1.0.0"),
      requires: [createRequirement({ namespace: typeNamespace, name, role: "configures", greedy: false })],
      details: {
        touchpoint: `${p2Prefix}osgi`,
        instructions: Object.entries(phases).map(([phase, actions]) => ({ phase, actions })),
      },
    });
  });
}

/** The packages that the units need and none of them provides are Java's, or the plan would not have held. */
function javaUnit({ units, java, platform = {}, systemCapabilities = [] }: Installation): Unit[] {
  const provided = groupBy(
    units.flatMap(({ provides }) => provides),
    ({ namespace, name }) => (namespace === namespaces.package ? name : namespace),
  );
  const needed = units.flatMap(({ requires }) =>
    requires.filter(({ necessity, filter }) => necessity === "mandatory" && appliesTo(filter, platform)),
  );
  const unmet = (namespace: string): Requirement[] =>
    needed.filter((each) => {
      const candidates = provided.get(namespace === namespaces.package ? (each.name ?? "") : namespace);
      return each.namespace === namespace && !candidates?.some((capability) => meets(capability, each));
    });
  const packages = new Set(unmet(namespaces.package).flatMap(({ name }) => name ?? []));
  const hasJava = provided.has(namespaces.environment) && unmet(namespaces.environment).length === 0;
  if (hasJava && packages.size + systemCapabilities.length === 0) return [];
  const version = parseVersion("0");
  const provides = [
    ...(hasJava ? [] : environments(typeof java === "number" ? java : lastJavaRelease)),
    ...[...packages].map((name) => ({ namespace: namespaces.package, name, version })),
    ...systemCapabilities,
  ];
  return [createUnit({ id: `${prefix}java`, version: parseVersion("1.0.0"), provides })];
}

/** A release runs all that was built for an earlier one. */
function environments(release: number): Capability[] {
  const versions = Array.from({ length: release + 1 }, (_, each) => (each < 9 ? `1.${each}` : `${each}`));
  const named = (name: string, texts: readonly string[]): Capability[] =>
    texts.map((text) => ({ namespace: namespaces.environment, name, version: parseVersion(text) }));
  return [
    ...named("JavaSE", versions),
    ...[1, 2, 3].flatMap((profile) => named(`JavaSE/compact${profile}`, versions.slice(8))),
    ...named("OSGi/Minimum", versions.slice(0, 3)),
    ...named("JRE", versions.slice(0, 2)),
  ];
}
