import { inRange } from "@wadkit/metadata";
import { hasAny, type UnitId } from "../catalog/unit-ids.ts";
import { newerUpToNext } from "../catalog/updates.ts";
import type { View } from "../catalog/view.ts";
import { diagnoseExcluded } from "../explain/diagnose.ts";
import { problemsText } from "../explain/explain.ts";
import { explainRefusals, refusedBy } from "../explain/refusals.ts";
import type { Clock } from "../sat/clock.ts";
import type { Best, Outcome } from "../search/find-best.ts";
import type { GoalNeed } from "../task/goals.ts";
import type { Held } from "../types/plan.ts";
import type { Problem } from "../types/problem.ts";

/** The requested units that are not at the newest version there is, each with what holds it back. */
export async function heldOf(outcome: Outcome, best: Best, clock: Clock): Promise<Held[]> {
  const { view } = outcome.task;
  const { units, families } = view.catalog;
  const reasons = await explainRefusals(outcome, best, clock);
  return [...best.picks].flatMap(([goal, pick]) => {
    const elsewhere = newerElsewhere(view, goal, pick);
    const newer = [...refusedBy(goal, pick), ...elsewhere];
    if (newer.length === 0 || hasAny(best.has, newer)) return [];
    const problems = [...(reasons.get(goal) ?? []), ...excludedProblems(view, elsewhere)];
    const isRenamed = families[newer[0]] !== families[pick];
    const newest = units[isRenamed ? newer[0] : newer.reduce((a, b) => Math.min(a, b))].version.text;
    const { id, version } = units[pick];
    return [{ id, version: version.text, newest, message: problemsText(problems), problems }];
  });
}

/** Newer versions for other platforms. Those of other channels are left out by the user's own choice. */
function newerElsewhere(view: View, { reason }: GoalNeed, pick: UnitId): UnitId[] {
  const { catalog } = view;
  const isAsked = (unit: UnitId): boolean =>
    inRange(catalog.units[unit].version, reason.goal.requirement.range);
  const { kind, installed } = reason.goal;
  const isOfLine =
    kind === "update" && installed !== undefined && catalog.families[installed] === catalog.families[pick];
  return (isOfLine ? newerUpToNext(catalog, installed) : catalog.siblingsOf(pick)).filter(
    (unit) => unit < pick && view.inChannel(unit) && !view.admits(unit) && isAsked(unit),
  );
}

function excludedProblems(view: View, excluded: readonly UnitId[]): Problem[] {
  return diagnoseExcluded(view, excluded).map(({ kind, subject, units, text }) => {
    const labels = units.map((unit) => view.catalog.label(unit));
    return {
      kind,
      subject,
      message: text,
      chain: labels.slice(0, 1),
      steps: [{ kind, depth: 0, units: labels, text }],
    };
  });
}
