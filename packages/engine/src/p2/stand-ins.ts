// p2 lists a bundle in bundles.info only if a configuration unit tells it to, and only a product brings one. A
// profile that has none gets a stand-in, which is no part of the installation as we see it.

import { createRequirement, createUnit, type Installation, parseVersion, type Unit } from "@wadkit/metadata";
import { defaultStart } from "@wadkit/metadata/internal";
import { p2Prefix } from "./share.ts";

const prefix = "wadkit.tooling.";
const namespace = `${p2Prefix}eclipse.type`;
const bundle = `(bundle:\${artifact})`;
const instructions = {
  bundle: {
    install: `installBundle${bundle}`,
    uninstall: `uninstallBundle${bundle}`,
    configure: `setStartLevel(startLevel:${defaultStart.level})`,
  },
  source: { install: `addSourceBundle${bundle}`, uninstall: `removeSourceBundle${bundle}` },
};

/** One for each type of bundle that is installed, and that no unit configures as a whole. */
export function standInsFor({ units }: Installation): Unit[] {
  return Object.entries(instructions).flatMap(([name, phases]) => {
    const isType = (each: { namespace: string; name?: string }): boolean =>
      each.namespace === namespace && each.name === name;
    const configuresAll = ({ requires }: Unit): boolean => {
      const hosts = requires.filter(({ role }) => role === "configures");
      return hosts.length > 0 && hosts.every(isType);
    };
    if (units.some(configuresAll)) return [];
    if (name === "source" && !units.some(({ provides }) => provides.some(isType))) return [];
    return createUnit({
      id: prefix + name,
      version: parseVersion("1.0.0"),
      requires: [createRequirement({ namespace, name, role: "configures", greedy: false })],
      details: {
        touchpoint: `${p2Prefix}osgi`,
        instructions: Object.entries(phases).map(([phase, actions]) => ({ phase, actions })),
      },
    });
  });
}

export function withoutStandIns(installation: Installation): Installation {
  const { units, roots } = installation;
  return {
    ...installation,
    units: units.filter(({ id }) => !id.startsWith(prefix)),
    ...(roots && { roots: roots.filter(({ unit }) => !unit.startsWith(prefix)) }),
  };
}
