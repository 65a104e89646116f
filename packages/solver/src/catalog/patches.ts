import type { Requirement } from "@wadkit/metadata";
import { rangesOverlap } from "@wadkit/metadata/internal";
import type { Catalog } from "./catalog.ts";
import type { Need } from "./need.ts";
import { none, type UnitId } from "./unit-ids.ts";

/** A requirement that holds when all patches of `given` are installed, and none of `unless`. */
export interface PatchedRequirement {
  readonly requirement: Requirement;
  readonly given: readonly UnitId[];
  readonly unless: readonly UnitId[];
}

/** A unit's requirements under every combination of the patches that could apply to it, if any could. */
export function patchedRequirements(catalog: Catalog, owner: UnitId): PatchedRequirement[] | undefined {
  if (catalog.patches.length === 0) return undefined;
  const unit = catalog.units[owner];
  const isInScope = (patcher: UnitId): boolean => {
    const scope = catalog.units[patcher].patch?.scope ?? none;
    return (
      scope.length === 0 || scope.some((all) => all.every((each) => catalog.providers(each).includes(owner)))
    );
  };
  const patchers = catalog.patches.filter(isInScope);
  if (patchers.length === 0) return undefined;
  const originals = unit.requires.map((requirement) => ({
    requirement,
    given: none,
    unless: [] as UnitId[],
  }));
  const replacements: PatchedRequirement[] = [];
  for (const patcher of patchers) {
    for (const { from, to } of catalog.units[patcher].patch?.changes ?? none) {
      const changed = from ? originals.filter(({ requirement }) => isChangedBy(requirement, from)) : none;
      for (const { unless } of changed) unless.push(patcher);
      if (to && (!from || changed.length > 0))
        replacements.push({ requirement: to, given: [patcher], unless: none });
    }
  }
  return [...originals, ...replacements];
}

function isChangedBy(requirement: Requirement, from: Requirement): boolean {
  const { namespace, name, range } = requirement;
  return namespace === from.namespace && name === from.name && rangesOverlap(range, from.range);
}

/** The units of a set whose requirements a patch rewrites. */
export function patchedBy(
  needsOf: (unit: UnitId) => readonly Need[],
  units: readonly UnitId[],
  patch: UnitId,
): UnitId[] {
  const isTouched = ({ given, unless }: Need): boolean => given.includes(patch) || unless.includes(patch);
  return units.filter((unit) => unit !== patch && needsOf(unit).some(isTouched));
}
