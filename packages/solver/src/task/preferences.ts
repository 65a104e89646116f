import type { UnitId } from "../catalog/catalog.ts";
import { type GoalNeed, replacedBy, rootGoal } from "./goals.ts";
import type { Task } from "./task.ts";
import { type Preference, type Trial, trial } from "./trial.ts";

/** The goals that ask for a unit, which rule 1 is about. */
export function requestedGoals({ goals }: Task): GoalNeed[] {
  return goals.filter(({ reason, necessity }) => reason.goal.kind !== "root" && necessity === "mandatory");
}

/** What it is for a goal to have this candidate. An update replaces, so the old version must be gone. */
function choiceOf({ reason, candidates }: GoalNeed, unit: UnitId): Trial {
  const { kind, installed = unit } = reason.goal;
  const replaces = kind === "update" && installed !== unit && candidates.includes(installed);
  return trial({ present: [unit], absent: replaces ? [installed] : [] });
}

/** Rule 1: a requested unit is at the newest version that can work. */
export function newestPreference(goal: GoalNeed): Preference {
  return { role: "root", options: goal.candidates.map((unit) => choiceOf(goal, unit)) };
}

/** Rule 2: installed units stay as they are, roots before the rest. */
export function stayPreferences(task: Task, keepUnneeded: boolean): Preference[] {
  const { view, standing, request } = task;
  const replaced = replacedBy(view, requestedGoals(task), request);
  const removed = new Set(
    task.goals.flatMap((goal) => (goal.necessity === "forbidden" ? goal.candidates : [])),
  );
  const staying = (units: readonly UnitId[]): UnitId[] =>
    units.filter((unit) => !replaced.has(unit) && !removed.has(unit));
  const stay = (units: readonly UnitId[], role: Preference["role"]): Preference[] =>
    staying(units).map((unit) => ({ role, options: [trial({ present: [unit] })] }));
  const stayOrMove = staying(standing.optionalRoots).map(
    (unit): Preference => ({
      role: "root",
      options: [trial({ present: [unit] }), trial({ met: rootGoal(view, unit, request) })],
    }),
  );
  return [
    ...stay(standing.roots, "root"),
    ...stayOrMove,
    ...stay(standing.strays, "root"),
    ...stay(standing.dependencies, keepUnneeded ? "root" : "keep"),
  ];
}

/** The units that preferences may put in a plan for their own sake. */
export function seedsOf({ view }: Task, preferences: readonly Preference[]): UnitId[] {
  const seeds: UnitId[] = [];
  const add = (unit: UnitId): void => {
    if (view.admits(unit)) seeds.push(unit);
  };
  for (const { role, options } of preferences) {
    if (role !== "root") continue;
    for (const { present, met } of options) {
      present.forEach(add);
      met?.candidates.forEach(add);
    }
  }
  return seeds;
}

/** The goals, with those that have a pick narrowed to it. */
export function pinned(goals: readonly GoalNeed[], picks: ReadonlyMap<GoalNeed, UnitId>): GoalNeed[] {
  return goals.flatMap((goal) => {
    const pick = picks.get(goal);
    return pick === undefined ? [goal] : narrowed(goal, [pick]);
  });
}

/** The goals that hold a requested goal to some of its candidates, just as rule 1 would have them. */
export function narrowed(goal: GoalNeed, candidates: readonly UnitId[]): GoalNeed[] {
  const { absent } = choiceOf(goal, candidates[0]);
  const gone: GoalNeed[] = absent.length > 0 ? [{ ...goal, necessity: "forbidden", candidates: absent }] : [];
  return [{ ...goal, candidates }, ...gone];
}
