import { createPlatform, type Filter, formatPlatform, type Platform, type Unit } from "@wadkit/metadata";

export function channelsOf(units: readonly Unit[]): string[] {
  return [...new Set(units.flatMap(({ channels }) => channels))].sort();
}

/** The installation's platform, then today's usual ones and any that a unit is made for. */
export function platformsOf(units: readonly Unit[], own: Platform): Platform[] {
  const usual = ["linux", "macosx", "win32"].flatMap((os) => [
    { os, arch: "x86_64" },
    { os, arch: "aarch64" },
  ]);
  const named = units
    .map(({ filter }) => {
      const [os, ws, arch] = ["os", "ws", "arch"].map((key) => demanded(filter, `osgi.${key}`));
      return { os, ws, arch };
    })
    .filter(({ os, arch }) => os && arch);
  const all = [...usual, ...named].map((choice) => createPlatform(choice, own));
  const others = new Map(all.map((platform) => [formatPlatform(platform), platform]));
  others.delete(formatPlatform(own));
  return [own, ...[...others].sort(([a], [b]) => a.localeCompare(b)).map(([, platform]) => platform)];
}

/** The one value that a filter allows a property, if it plainly names one. */
function demanded(filter: Filter | undefined, key: string): string | undefined {
  if (filter?.op === "&") return filter.operands.map((operand) => demanded(operand, key)).find(Boolean);
  return filter?.op === "=" && filter.key === key ? filter.value : undefined;
}
