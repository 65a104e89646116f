import { inRange } from "@wadkit/metadata";
import { groupBy, isUpdateOf } from "@wadkit/metadata/internal";
import { hasAny, type UnitId } from "../catalog/unit-ids.ts";
import { newerUpToNext } from "../catalog/updates.ts";
import type { View } from "../catalog/view.ts";
import { type Diagnosis, diagnoseExcluded } from "../explain/diagnose.ts";
import { problemsText } from "../explain/explain.ts";
import { namesOf } from "../explain/phrases.ts";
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
  const firstWith = new Map<string, string>();
  return [...best.picks].flatMap(([goal, pick]): Held[] => {
    const elsewhere = newerElsewhere(view, goal, pick);
    const disowning = disowningVersions(view, goal, pick);
    const newer = [...refusedBy(goal, pick), ...elsewhere, ...disowning];
    if (newer.length === 0 || hasAny(best.has, newer)) return [];
    const problems = [
      ...(reasons.get(goal) ?? []),
      ...[...diagnoseExcluded(view, elsewhere), ...diagnoseDisowning(view, goal, disowning)].map((each) =>
        asProblem(view, each),
      ),
    ];
    const isRenamed = families[newer[0]] !== families[pick];
    const newest = units[isRenamed ? newer[0] : newer.reduce((a, b) => Math.min(a, b))].version.text;
    const { id, version } = units[pick];
    const cause = [...new Set(problems.map(({ kind, subject }) => `${kind} ${subject}`))].sort().join("\n");
    const sameCauseAs = firstWith.get(cause);
    if (sameCauseAs === undefined) firstWith.set(cause, id);
    return [
      {
        id,
        version: version.text,
        newest,
        message: problemsText(problems),
        problems,
        ...(sameCauseAs !== undefined && { sameCauseAs }),
      },
    ];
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

/** Newer versions that an update passes over, because they say that they update only others. */
function disowningVersions(view: View, { reason, candidates }: GoalNeed, pick: UnitId): UnitId[] {
  const { kind, installed, requirement } = reason.goal;
  if (kind !== "update" || installed === undefined || requirement.range.text !== "") return [];
  const { units, families } = view.catalog;
  if (families[pick] !== families[installed]) return [];
  return newerUpToNext(view.catalog, installed).filter(
    (unit) =>
      unit < pick &&
      view.admits(unit) &&
      !candidates.includes(unit) &&
      !isUpdateOf(units[unit], units[installed]),
  );
}

function diagnoseDisowning(
  { catalog }: View,
  { reason }: GoalNeed,
  disowning: readonly UnitId[],
): Diagnosis[] {
  const { id, installed = 0 } = reason.goal;
  return [...groupBy(disowning, (unit) => catalog.units[unit].updates?.text)].map(([range, units]) => ({
    kind: "not-an-update",
    subject: id,
    units,
    text: `${namesOf(catalog, units)} can update only ${range}, and not the installed ${catalog.units[installed].version.text}`,
  }));
}

function asProblem({ catalog }: View, { kind, subject, units, text }: Diagnosis): Problem {
  const labels = units.map((unit) => catalog.label(unit));
  return {
    kind,
    subject,
    message: text,
    chain: labels.slice(0, 1),
    steps: [{ kind, depth: 0, units: labels, text }],
  };
}
