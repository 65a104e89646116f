import { type Installation, type StartLevel, startLevels, type Unit } from "@wadkit/metadata";
import type { Plan } from "@wadkit/solver";
import type { Column } from "./plan-view.ts";

/** A plan that also says how each bundle of its final state will start. */
export interface LevelledPlan extends Plan {
  readonly startLevels: readonly StartLevel[];
}

export function withStartLevels(
  plan: Plan,
  find: (label: string) => Unit | undefined,
  installed?: Installation,
): LevelledPlan {
  const units = plan.units.flatMap((label) => find(label) ?? []);
  const { levels, warnings } = startLevels({ units, startSettings: installed?.startSettings });
  return { ...plan, warnings: [...plan.warnings, ...warnings], startLevels: levels };
}

export function levelColumn({ startLevels: levels }: LevelledPlan): Column {
  const cells = new Map(
    levels.map(({ unit, level, started }) => [unit, started ? `${level}, started` : String(level)]),
  );
  return { title: "Level", cell: ({ id, to }) => cells.get(`${id}/${to}`) ?? "" };
}
