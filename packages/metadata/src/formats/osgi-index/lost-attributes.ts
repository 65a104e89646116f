// bnd 5.0 indexes `Import-Package: p;common=split` as a plain import of `p`, yet keeps the `mandatory:=common`
// of the export. Read strictly, such an index rules out wires that the framework would make.

import { namespaces, type Requirement } from "../../model/requirement.ts";
import type { Unit } from "../../model/unit.ts";

const isImport = ({ namespace }: Requirement): boolean => namespace === namespaces.package;

/**
 * Gives a unit's requirements, with those imports marked as partial that may have lost a mandatory attribute.
 * An index in which any import tests an attribute is taken to have lost none.
 */
export function allowingForLostAttributes(units: readonly Unit[]): (unit: Unit) => readonly Requirement[] {
  if (units.some(({ requires }) => requires.some((each) => isImport(each) && each.match)))
    return ({ requires }) => requires;
  const guarded = new Set<string | undefined>(
    units.flatMap(({ provides }) =>
      provides.filter(({ mandatory }) => mandatory?.length).map(({ name }) => name),
    ),
  );
  return ({ requires }) =>
    requires.map((each) => (isImport(each) && guarded.has(each.name) ? { ...each, partial: true } : each));
}
