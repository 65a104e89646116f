import {
  compareUnits,
  type Installation,
  type PlanOutline,
  type Unit,
  unitLabel,
  WadkitError,
} from "@wadkit/metadata";
import type { Operand } from "../actions/types.ts";

/** The operands that carry a plan out, in the order of its operations. `units` must hold the new ones. */
export function operandsOf(
  plan: Pick<PlanOutline, "operations" | "units">,
  installed: Installation,
  units: readonly Unit[],
): Operand[] {
  const byLabel = (list: readonly Unit[]): Map<string, Unit> =>
    new Map(list.toReversed().map((unit) => [unitLabel(unit), unit]));
  const [present, offered, wanted] = [byLabel(installed.units), byLabel(units), new Set(plan.units)];
  // The final state has the last word. The operations give the order, and pair each update.
  const leaving = new Map([...present].filter(([label]) => !wanted.has(label)));
  const arriving = new Map(
    [...wanted].filter((label) => !present.has(label)).map((label) => [label, described(label, offered)]),
  );
  const paired: Operand[] = plan.operations.map(({ id, from, to }) => ({
    before: take(leaving, `${id}/${from}`),
    after: take(arriving, `${id}/${to}`),
  }));
  return [
    ...[...leaving.values()].map((before) => ({ before })),
    ...paired.filter(({ before, after }) => before || after),
    ...[...arriving.values()].map((after) => ({ after })),
  ];
}

function described(label: string, units: ReadonlyMap<string, Unit>): Unit {
  const unit = units.get(label);
  if (!unit)
    throw new WadkitError("malformed", `the plan installs ${label}, and nothing describes that unit`);
  return unit;
}

function take(units: Map<string, Unit>, label: string): Unit | undefined {
  const unit = units.get(label);
  units.delete(label);
  return unit;
}

/** What is installed after the operands. Roots follow their updates, and whatever is new becomes one. */
export function afterOperands(installation: Installation, operands: readonly Operand[]): Installation {
  const units = new Map(installation.units.map((unit) => [unitLabel(unit), unit]));
  const listed = installation.roots ?? [...units.keys()].map((unit) => ({ unit }));
  const roots = new Map(listed.map((root) => [root.unit, root]));
  for (const { before } of operands) {
    if (before && !units.delete(unitLabel(before))) {
      throw new WadkitError("usage", `${unitLabel(before)} cannot be removed, as it is not installed`);
    }
  }
  for (const { before, after } of operands) {
    if (!after) continue;
    const unit = unitLabel(after);
    if (units.has(unit)) throw new WadkitError("usage", `${unit} is installed already`);
    units.set(unit, after);
    if (!before || roots.has(unitLabel(before))) roots.set(unit, { unit });
  }
  return {
    ...installation,
    units: [...units.values()].sort(compareUnits),
    roots: [...roots.values()].filter(({ unit }) => units.has(unit)),
  };
}
