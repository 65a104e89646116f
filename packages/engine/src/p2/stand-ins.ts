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
import { defaultStart, groupBy, lastJavaRelease, meets, standInPrefix } from "@wadkit/metadata/internal";
import { javaCapabilities } from "@wadkit/solver";
import { p2Prefix } from "./share.ts";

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
      id: standInPrefix + name,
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
  const ofJava = hasJava ? [] : javaCapabilities(typeof java === "number" ? java : lastJavaRelease);
  for (const { name } of ofJava) packages.delete(name);
  const provides = [
    ...ofJava.map(({ namespace, name, version }) => ({ namespace, name, version })),
    ...[...packages].map((name) => ({ namespace: namespaces.package, name, version })),
    ...systemCapabilities,
  ];
  return [createUnit({ id: `${standInPrefix}java`, version: parseVersion("1.0.0"), provides })];
}
