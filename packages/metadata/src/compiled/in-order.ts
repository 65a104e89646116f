import type { Unit } from "../model/unit.ts";
import { compareVersions } from "../model/version.ts";
import { type CompiledIndex, CompiledUnit } from "./compiled-index.ts";

/**
 * Units by id, and then newest first. A compiled index has its own in that order already, so one index costs no
 * comparison, and several are merged as the runs that they are.
 */
export function inCatalogOrder(units: readonly Unit[]): Unit[] {
  const loose: Unit[] = [];
  const chosen = new Map<CompiledIndex, Uint8Array>();
  for (let at = 0; at < units.length; ) {
    const unit = units[at];
    if (!(unit instanceof CompiledUnit)) {
      loose.push(units[at++]);
      continue;
    }
    const { index } = unit;
    const all = index.units;
    const rows = chosen.get(index) ?? new Uint8Array(all.length);
    chosen.set(index, rows);
    // They nearly always come in the order of their rows.
    for (let { row } = unit; row < all.length && units[at] === all[row]; row++, at++) {
      if (rows[row] === 1) loose.push(all[row]);
      rows[row] = 1;
    }
  }
  const needsSorting = loose.length > 0 || chosen.size > 1;
  for (const [{ units: all, columns }, rows] of chosen) {
    const { order } = columns;
    for (let at = 0; at < order.length; at++) if (rows[order[at]] === 1) loose.push(all[order[at]]);
  }
  return needsSorting ? loose.sort(byIdThenNewest) : loose;
}

function byIdThenNewest(a: Unit, b: Unit): number {
  if (a.id === b.id) return compareVersions(b.version, a.version);
  return a.id < b.id ? -1 : 1;
}
