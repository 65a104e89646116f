import { type Requirement, rangesOverlap, unitMeets } from "@wadkit/metadata";
import { type Catalog, none, type UnitId } from "./catalog.ts";

/** A requirement that holds when all patches of `given` are installed, and none of `unless`. */
export interface PatchedRequirement {
  readonly requirement: Requirement;
  readonly given: readonly UnitId[];
  readonly unless: readonly UnitId[];
}

/** A unit's requirements under every combination of the patches that could apply to it. */
export function patchedRequirements(catalog: Catalog, owner: UnitId): PatchedRequirement[] {
  const unit = catalog.units[owner];
  const originals = unit.requires.map((requirement) => ({
    requirement,
    given: none,
    unless: [] as UnitId[],
  }));
  const replacements: PatchedRequirement[] = [];
  for (const patcher of catalog.patches) {
    const { scope, changes } = catalog.units[patcher].patch ?? { scope: none, changes: none };
    if (scope.length > 0 && !scope.some((all) => all.every((each) => unitMeets(unit, each)))) continue;
    for (const { from, to } of changes) {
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
