import type { StartLevel } from "@wadkit/metadata";
import type { Column } from "./plan-parts.ts";

export function levelColumn({
  startLevels: levels,
}: {
  readonly startLevels: readonly StartLevel[];
}): Column {
  const cells = new Map(
    levels.map(({ unit, level, started }) => [unit, started ? `${level}, started` : String(level)]),
  );
  return { title: "Level", cell: ({ id, to }) => cells.get(`${id}/${to}`) ?? "" };
}
