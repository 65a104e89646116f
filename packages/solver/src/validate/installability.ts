import type { UnitId } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";
import type { Clock } from "../sat/clock.ts";
import { prove } from "../search/prove.ts";
import type { Slice } from "../search/slice.ts";
import { rolesOf } from "../task/installed-roles.ts";
import { createTask, type Task } from "../task/task.ts";
import { condition } from "../task/wish.ts";

/** Which units can be installed on one platform, each into an empty installation. */
export interface Installability {
  /** The units tested and all that they can lead to, with what was learnt of them. */
  readonly slice: Slice;
  readonly failing: ReadonlySet<UnitId>;
}

/** A task that asks for nothing, and takes nothing optional. */
export function emptyTask(view: View): Task {
  const setting = { view, roles: rolesOf(view, undefined) };
  return createTask(() => setting, { optional: "none" });
}

export async function installabilityOf(
  view: View,
  units: readonly UnitId[],
  clock: Clock,
): Promise<Installability> {
  const task = emptyTask(view);
  const failing = new Set<UnitId>();
  const test = async (some: readonly UnitId[]): Promise<Slice> => {
    const conditions = some.map((unit) => condition({ present: [unit] }));
    const { possible, slice } = await prove(task, conditions, clock);
    for (let i = 0; i < conditions.length; i++) if (!possible.has(conditions[i])) failing.add(some[i]);
    return slice;
  };
  const slice = await test(units);
  // A fault may begin in a unit that was not asked about.
  if (failing.size > 0 && slice.units.length > units.length)
    await test(slice.units.filter((unit) => !slice.isSeed[unit]));
  return { slice, failing };
}
