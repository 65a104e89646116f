import { inRange } from "@wadkit/metadata";
import type { UnitId } from "../catalog/catalog.ts";
import type { View } from "../catalog/view.ts";
import type { Clock } from "../clock.ts";
import type { Causes } from "../explain/causes.ts";
import { diagnoseExcluded } from "../explain/diagnose.ts";
import { causesOf, explain, problemsText } from "../explain/explain.ts";
import type { Problem } from "../explain/problem.ts";
import type { Held } from "../plan.ts";
import type { Best, Outcome } from "../search/find-best.ts";
import type { GoalNeed } from "../task/goals.ts";
import { narrowed, pinned } from "../task/preferences.ts";

/** The requested units that are not at the newest version there is, each with what holds it back. */
export async function heldOf(outcome: Outcome, best: Best, clock: Clock): Promise<Held[]> {
  const { view, goals } = outcome.task;
  const { catalog } = view;
  const held: Held[] = [];
  const earlier = new Map<GoalNeed, UnitId>();
  let causes: Causes | undefined;
  for (const [goal, pick] of best.picks) {
    const refused = goal.candidates.slice(0, goal.candidates.indexOf(pick));
    const elsewhere = newerElsewhere(view, goal, pick);
    const newer = [...refused, ...elsewhere];
    if (newer.length > 0 && !newer.some((unit) => best.has[unit])) {
      let problems: Problem[] = [];
      if (refused.length > 0) {
        causes ??= causesOf(outcome, clock);
        const wish = narrowed(goal, refused);
        const others = goals.filter((other) => other !== goal);
        // A cause that owes nothing to the versions picked for other requests is the plainer one.
        problems = await explain(causes, [...wish, ...others]);
        if (problems.length === 0) problems = await explain(causes, [...wish, ...pinned(others, earlier)]);
      }
      problems.push(...excludedProblems(view, elsewhere));
      const isRenamed = catalog.families[newer[0]] !== catalog.families[pick];
      const newest =
        catalog.units[isRenamed ? newer[0] : newer.reduce((a, b) => Math.min(a, b))].version.text;
      const { id, version } = catalog.units[pick];
      held.push({ id, version: version.text, newest, message: problemsText(problems), problems });
    }
    earlier.set(goal, pick);
  }
  return held;
}

/** Newer versions for other platforms. Those of other channels are left out by the user's own choice. */
function newerElsewhere(view: View, { reason }: GoalNeed, pick: UnitId): UnitId[] {
  const { catalog } = view;
  const isAsked = (unit: UnitId): boolean =>
    inRange(catalog.units[unit].version, reason.goal.requirement.range);
  return catalog
    .siblingsOf(pick)
    .filter((unit) => unit < pick && view.inChannel(unit) && !view.admits(unit) && isAsked(unit));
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
