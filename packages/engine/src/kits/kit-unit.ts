// An installed kit is an awad among the installation's units, so it is remembered, and reverted, with
// them. It requires each of its bundles at that version or newer, which lets them be updated.

import {
  compareVersions,
  createRequirement,
  createUnit,
  exactly,
  type Installation,
  parseRange,
  parseVersion,
  type Unit,
} from "@wadkit/metadata";
import { formatStatement, startsProperty } from "@wadkit/metadata/internal";
import { sha256 } from "../disk/store.ts";
import { isKit, kitProperties } from "../state/kit-marks.ts";

/** One of an installed kit's bundles. */
export interface Holding {
  readonly id: string;
  /** The URL that the script means. */
  readonly location: string;
  readonly start: boolean;
  /** A kit put it there, as opposed to finding it there. */
  readonly own: boolean;
  /** It, or the version that it is an update of, came from `location`. */
  readonly fromLocation: boolean;
}

export interface KitRecord {
  readonly unit: Unit;
  readonly name: string;
  readonly script: string;
  readonly holdings: readonly Holding[];
}

export function installedKits({ units }: Installation): KitRecord[] {
  return units.filter(isKit).map((unit) => {
    const { name = unit.id, properties: values = {} } = unit.details;
    // A kit's awad can come from a repository as well, so its text is not trusted to be in form.
    const holdings = values[kitProperties.bundles].split(" ").flatMap((item) => {
      const [, id, flags, location] = /^([^|]+)\|([sol]*)\|(.+)$/.exec(item) ?? [];
      return id === undefined
        ? []
        : [
            {
              id,
              location,
              start: flags.includes("s"),
              own: flags.includes("o"),
              fromLocation: flags.includes("l"),
            },
          ];
    });
    return { unit, name, script: values[kitProperties.script] ?? "", holdings };
  });
}

/** The awad of a kit. Its version counts the times that the kit has changed in this installation. */
export function kitUnit(
  kit: { readonly name: string; readonly script: string; readonly settings: ReadonlyMap<string, string> },
  bundles: readonly (Holding & { readonly unit: Unit })[],
  installation: Installation,
): Unit {
  const previous = installedKits(installation).find(({ name }) => name === kit.name)?.unit;
  const set = (value: (text: string) => string): string =>
    [...kit.settings]
      .map(([propName, text]) =>
        formatStatement({ action: "setProgramProperty", parameters: { propName, propValue: value(text) } }),
      )
      .join(";");
  const instructions = [
    { phase: "configure", actions: set((text) => text) },
    { phase: "unconfigure", actions: set(() => "") },
  ];
  const started = bundles.filter(({ start }) => start).map(({ id }) => id);
  return createUnit({
    kind: "awad",
    id: previous?.id ?? freeId(kit.name, installation),
    version: parseVersion(String((previous?.version.major ?? 0) + 1)),
    requires: bundles.map(({ id, unit: { version } }) => {
      const hasNewer = bundles.some(
        (other) => other.id === id && compareVersions(other.unit.version, version) > 0,
      );
      return createRequirement({ name: id, range: hasNewer ? exactly(version) : parseRange(version.text) });
    }),
    details: {
      name: kit.name,
      properties: {
        [kitProperties.script]: kit.script,
        [kitProperties.bundles]: bundles.map(formatHolding).join(" "),
        ...(started.length > 0 && { [startsProperty]: started.join(" ") }),
      },
      ...(kit.settings.size > 0 && { instructions }),
    },
  });
}

function formatHolding({ id, start, own, fromLocation, location }: Holding): string {
  return `${id}|${start ? "s" : ""}${own ? "o" : ""}${fromLocation ? "l" : ""}|${location}`;
}

function freeId(name: string, { units }: Installation): string {
  const words =
    name
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const id = `kit.${words.join("-")}`;
  const isFree = words.length > 0 && !units.some((unit) => unit.id === id);
  return isFree ? id : `kit.${[...words, sha256(Buffer.from(name)).slice(0, 8)].join("-")}`;
}
