import type { UnitId, UnitSet } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";

/** The units, each after all that it needs, directly or through other units of the state. Cycles are cut. */
export function dependenciesFirst(view: View, units: readonly UnitId[], state: UnitSet): UnitId[] {
  const [open, wanted] = [state.slice(), new Set(units)];
  const order: UnitId[] = [];
  /** A unit to enter, or the complement of one to leave. */
  const stack = units.toReversed();
  for (let unit = stack.pop(); unit !== undefined; unit = stack.pop()) {
    if (unit < 0) {
      if (wanted.has(~unit)) order.push(~unit);
    } else if (open[unit] === 1) {
      open[unit] = 0;
      stack.push(~unit);
      const needs = view.needsOf(unit);
      for (let i = needs.length - 1; i >= 0; i--) {
        const { necessity, candidates } = needs[i];
        // An optional part more often needs its owner than the other way round.
        if (necessity !== "mandatory") continue;
        for (let k = 0; k < candidates.length; k++) if (open[candidates[k]] === 1) stack.push(candidates[k]);
      }
    }
  }
  return order;
}
