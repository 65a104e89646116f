import type { Requirement } from "@wadkit/metadata";
import { hasAny, isActive, isOptional, requirementOf } from "../catalog/need.ts";
import type { View } from "../catalog/view.ts";
import { append } from "../multimap.ts";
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
    const options = openOptions(outcome.task.view, best);
    const found = pending.map((id) => [id, options.get(id) ?? []] as const);
    const inView = found.filter(([, requirements]) => requirements.length > 0);
    for (const [id, requirements] of inView.length > 0 ? inView : found) offered.set(id, requirements);
  }
}

/** The unmet optional requirements of a plan, under each id that they name or that would meet them. */
export function openOptions(view: View, { units, has }: Best): Map<string, Requirement[]> {
  const { catalog } = view;
  const options = new Map<string, Requirement[]>();
  for (const need of units.flatMap((unit) => view.needsOf(unit))) {
    const requirement = requirementOf(need);
    if (!requirement || !isOptional(need) || !isActive(need, has) || hasAny(has, need.candidates)) continue;
    const ids = catalog.providers(requirement).map((unit) => catalog.units[unit].id);
    for (const id of new Set([requirement.name ?? "", ...ids])) append(options, id, requirement);
  }
  return options;
}
