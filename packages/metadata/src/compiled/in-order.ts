import type { Unit } from "../model/unit.ts";
import { compareVersions, type Version, zeroVersion } from "../model/version.ts";
import { type CompiledIndex, CompiledUnit } from "./compiled-index.ts";

export interface InOrder {
  /** By id, and then newest first. */
  readonly sorted: Unit[];
  /** By place in `sorted`, and at its end: how a unit stands to the one before it. */
  readonly steps: Uint8Array;
}

export const stepKinds = { newId: 0, olderVersion: 1, copy: 2 } as const;

/** A compiled index has its own units in order already, so one index costs no comparison. */
export function inCatalogOrder(units: readonly Unit[]): InOrder {
  const result: InOrder = { sorted: new Array(units.length), steps: new Uint8Array(units.length + 1) };
  const [first] = units;
  if (first instanceof CompiledUnit && areAllOf(first.index, units)) fillFromIndex(result, first.index);
  else fillBySorting(result, units);
  return result;
}

function areAllOf({ units: all }: CompiledIndex, units: readonly Unit[]): boolean {
  let at = 0;
  while (at < all.length && units[at] === all[at]) at++;
  return at === all.length && at === units.length;
}

function stepBetween(a: Version, b: Version): number {
  return compareVersions(a, b) === 0 ? stepKinds.copy : stepKinds.olderVersion;
}

function fillFromIndex({ sorted, steps }: InOrder, { units, columns }: CompiledIndex): void {
  const { order, ids } = columns;
  for (let at = 0, last = -1; at < order.length; at++) {
    const row = order[at];
    const id = ids[row];
    sorted[at] = units[row];
    if (id === last) steps[at] = stepBetween(sorted[at - 1].version, sorted[at].version);
    last = id;
  }
}

function fillBySorting({ sorted, steps }: InOrder, units: readonly Unit[]): void {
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
    for (let i = 0; i < places.length; i++, at++) {
      sorted[at] = units[places[i]];
      if (i > 0) steps[at] = stepBetween(versions[places[i - 1]], versions[places[i]]);
    }
  }
}
