import type { Unit } from "../model/unit.ts";
import { compareVersions, zeroVersion } from "../model/version.ts";
import { type CompiledIndex, CompiledUnit } from "./compiled-index.ts";

export interface InOrder {
  /** By id, and then newest first. */
  readonly sorted: Unit[];
  /** By place in `sorted`, and at its end: 1 where an id begins. */
  readonly isFirst: Uint8Array;
}

/** A compiled index has its own units in order already, so one index costs no comparison. */
export function inCatalogOrder(units: readonly Unit[]): InOrder {
  const result: InOrder = { sorted: new Array(units.length), isFirst: new Uint8Array(units.length + 1) };
  const [first] = units;
  result.isFirst[units.length] = 1;
  if (first instanceof CompiledUnit && areAllOf(first.index, units)) fillFromIndex(result, first.index);
  else fillBySorting(result, units);
  return result;
}

function areAllOf({ units: all }: CompiledIndex, units: readonly Unit[]): boolean {
  let at = 0;
  while (at < all.length && units[at] === all[at]) at++;
  return at === all.length && at === units.length;
}

function fillFromIndex({ sorted, isFirst }: InOrder, { units, columns }: CompiledIndex): void {
  const { order, ids } = columns;
  for (let at = 0, last = -1; at < order.length; at++) {
    const row = order[at];
    sorted[at] = units[row];
    if (ids[row] !== last) isFirst[at] = 1;
    last = ids[row];
  }
}

function fillBySorting({ sorted, isFirst }: InOrder, units: readonly Unit[]): void {
  const families = new Map<string, number[]>();
  const familyOf = units.map(({ id }, place) => {
    const family = families.get(id) ?? [];
    if (family.push(place) === 1) families.set(id, family);
    return family;
  });
  // They are decoded in the order of their documents, since to jump between those takes several times as long.
  const versions = units.map((unit, place) => (familyOf[place].length > 1 ? unit.version : zeroVersion));
  const newestFirst = (a: number, b: number): number => compareVersions(versions[b], versions[a]);
  let at = 0;
  for (const id of [...families.keys()].sort()) {
    const places = families.get(id) as number[];
    if (places.length > 1) places.sort(newestFirst);
    isFirst[at] = 1;
    for (let i = 0; i < places.length; i++) sorted[at++] = units[places[i]];
  }
}
