import { Catalog } from "./catalog/catalog.ts";
import { Clock } from "./clock.ts";
import { answer } from "./explain/questions.ts";
import { graphOf } from "./graph/graph.ts";
import type { Plan } from "./plan.ts";
import type { Planner, PlannerInput, PlanOptions } from "./planner-types.ts";
import { report } from "./report/report.ts";
import type { Request } from "./request.ts";
import { chooseEngine } from "./sat/choose-engine.ts";
import type { Outcome } from "./search/find-best.ts";
import { findSmallest } from "./search/find-smallest.ts";
import { solveRequest } from "./search/solve-request.ts";
import { createSettings, type Settings } from "./task/settings.ts";

/** A planner for one set of units, one installation and one platform. */
export function createPlanner({ units, installed, platform }: PlannerInput): Planner {
  const catalog = new Catalog(units, installed);
  const settings = createSettings(catalog, platform, installed);
  const why: Planner["why"] = async (target, request = {}, options = {}) => {
    const { outcome, clock } = await solve(settings, request, options);
    return answer(outcome, target, clock);
  };
  return {
    async plan(request, options = {}) {
      const { outcome, clock, minimized } = await solve(settings, request, options);
      const plan = await report(outcome, clock);
      return minimized ? { ...plan, minimized } : plan;
    },
    why,
    graph: (result) => graphOf(settings({}).view, result),
    unit: (label) => catalog.units[catalog.find(label) ?? -1],
  };
}

interface Solved extends Pick<Plan, "minimized"> {
  readonly outcome: Outcome;
  /** For the work that is left. */
  readonly clock: Clock;
}

async function solve(settings: Settings, request: Request, options: PlanOptions): Promise<Solved> {
  const clock = new Clock(options);
  const outcome = await solveRequest(settings, request, {
    clock,
    engine: await chooseEngine(options.engine),
  });
  const goal = options.minimize;
  if (!goal || !outcome.best) return { outcome, clock };
  const { best, proven } = await findSmallest(outcome, outcome.best, goal, options.engine, clock);
  // Minimising may use up the time, and the plan that it found must still be reported.
  return { outcome: { ...outcome, best }, clock: clock.withLimit(undefined), minimized: { goal, proven } };
}
