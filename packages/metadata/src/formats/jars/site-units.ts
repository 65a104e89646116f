import { copyUnit, type Unit, unitMeets } from "../../model/unit.ts";
import { findCompanions } from "./companions.ts";
import type { Derived } from "./derive.ts";
import { applyOverrides } from "./overrides.ts";

/**
 * Some of a unit's metadata comes from its neighbours: a host's fragments and source, and the shape that a
 * feature asks for. This takes in a whole site, and then gives the finished units of any one part of it.
 */
export function completeWithin(site: readonly Derived[]): (derived: Derived) => Unit[] {
  const companionsOf = findCompanions(
    site.map(({ unit, overrides }) => (overrides ? applyOverrides(unit, overrides) : unit)),
    site.flatMap(({ unit, sourceOf }) => (sourceOf ? [{ unit, of: sourceOf }] : [])),
  );
  const unpacks = site.flatMap((derived) => derived.unpacks ?? []);
  return ({ unit, extras, overrides }) => {
    const unpack = unpacks.some((wish) => wish.name === unit.id && unitMeets(unit, wish));
    const completed = copyUnit(unit, {
      requires: [...unit.requires, ...companionsOf(unit)],
      artifacts: unit.artifacts.map((artifact) => (unpack ? { ...artifact, unpack } : artifact)),
    });
    return [overrides ? applyOverrides(completed, overrides) : completed, ...extras];
  };
}
