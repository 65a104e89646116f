import type { UnitId } from "../catalog/catalog.ts";
import type { View } from "../catalog/view.ts";
import type { Clock } from "../clock.ts";
import { prove } from "../search/prove.ts";
import { noLessons, Slice } from "../search/slice.ts";
import { standingOf } from "../task/standing.ts";
import { createTask, type Task } from "../task/task.ts";
import { trial } from "../task/trial.ts";

/** Which units can be installed on one platform, each into an empty installation. */
export interface Installability {
  /** The units tested and all that they can lead to, with what was learnt of them. */
  readonly slice: Slice;
  readonly failing: ReadonlySet<UnitId>;
}

/** A task that asks for nothing, and takes nothing optional. */
export function emptyTask(view: View): Task {
  const setting = { view, standing: standingOf(view, undefined) };
  return createTask(() => setting, { optional: "none" });
}

export async function installabilityOf(
  view: View,
  units: readonly UnitId[],
  clock: Clock,
): Promise<Installability> {
  const task = emptyTask(view);
  const reached = new Slice(task, units, noLessons);
  const trials = reached.units.map((unit) => trial({ present: [unit] }));
  const { possible, lessons } = await prove(task, trials, clock);
  const failing = new Set(reached.units.filter((_, i) => !possible.has(trials[i])));
  return { slice: lessons === noLessons ? reached : new Slice(task, units, lessons), failing };
}
