import type { PointerIndex } from "../../model/pointer.ts";
import { type Capability, isIdNamespace } from "../../model/requirement.ts";
import type { Unit } from "../../model/unit.ts";

/** The `lists` and `index` of a pointer to these units. Give every unit behind it, at any depth. */
export function summariseUnits(units: readonly Unit[]): { lists: string[]; index: PointerIndex } {
  const ids = new Set(units.map(({ id }) => id));
  const provided = new Map<string, Set<string>>();
  for (const capability of units.flatMap(({ provides }) => provides)) {
    const { namespace } = capability;
    for (const name of namesOf(capability)) {
      if (isIdNamespace(namespace) && ids.has(name)) continue;
      provided.set(namespace, (provided.get(namespace) ?? new Set<string>()).add(name));
    }
  }
  const replaced = new Set(units.flatMap(({ replaces }) => replaces.map(({ id }) => id)));
  const sorted = [...provided.keys()]
    .sort()
    .map((key) => [key, [...(provided.get(key) ?? [])].sort()] as const);
  return { lists: [...ids].sort(), index: { provided: new Map(sorted), replaced: [...replaced].sort() } };
}

/** A capability's name, and any others that a filter on its namespace would find it by. */
export function namesOf({ namespace, name, attributes }: Capability): string[] {
  if (!attributes || !Object.hasOwn(attributes, namespace)) return [name];
  return [name, ...[attributes[namespace]].flat().filter((value) => typeof value === "string")];
}
