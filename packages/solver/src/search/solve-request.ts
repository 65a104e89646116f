import type { Requirement } from "@wadkit/metadata";
import { hasAny, isActive, isOptional, requirementOf } from "../catalog/need.ts";
import type { View } from "../catalog/view.ts";
import type { Request } from "../request.ts";
import type { Settings } from "../task/settings.ts";
import { createTask } from "../task/task.ts";
import { type Best, type BestSetup, findBest, type Outcome } from "./find-best.ts";

/**
 * The best plan for a request. What `with` means by an id depends on which version of its owner is
 * chosen, so the plan is made without it first, and again as each offer comes into view.
 */
export async function solveRequest(settings: Settings, request: Request, setup: BestSetup): Promise<Outcome> {
  const offered = new Map<string, readonly Requirement[]>();
  for (;;) {
    const outcome = await findBest(createTask(settings, request, new Map(offered)), setup);
    const { best } = outcome;
    const pending = (request.with ?? []).filter((id) => !offered.has(id));
    if (!best || pending.length === 0) return outcome;
    const found = pending.map((id) => [id, offersOf(outcome.task.view, best, id)] as const);
    const inView = found.filter(([, requirements]) => requirements.length > 0);
    for (const [id, requirements] of inView.length > 0 ? inView : found) offered.set(id, requirements);
  }
}

/** The unmet optional requirements of a plan that name an id, or that a version of it would meet. */
function offersOf(view: View, { units, has }: Best, id: string): Requirement[] {
  const { catalog } = view;
  return units
    .flatMap((unit) => view.needsOf(unit))
    .filter((need) => isOptional(need) && isActive(need, has) && !hasAny(has, need.candidates))
    .flatMap((need) => requirementOf(need) ?? [])
    .filter(
      (each) => each.name === id || catalog.providers(each).some((unit) => catalog.units[unit].id === id),
    );
}
