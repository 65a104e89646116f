import { isActive, isOptional, requirementOf } from "../catalog/need.ts";
import type { View } from "../catalog/view.ts";
import type { OptionalNeeds } from "../task/goals.ts";
import type { Settings } from "../task/settings.ts";
import { createTask } from "../task/task.ts";
import { parseUnitSpec } from "../task/unit-spec.ts";
import type { Request } from "../types/request.ts";
import { type Best, type BestSetup, findBest, type Outcome } from "./find-best.ts";

/**
 * The best plan for a request. What `with` means by an id depends on which version of its owner is
 * chosen, so the plan is made without it first, and again as each offer comes into view.
 */
export async function solveRequest(settings: Settings, request: Request, setup: BestSetup): Promise<Outcome> {
  const offered = new Map<string, OptionalNeeds>();
  for (;;) {
    const outcome = await findBest(createTask(settings, request, new Map(offered)), setup);
    const { task, best } = outcome;
    const pending = (request.with ?? []).filter((text) => !offered.has(text));
    if (pending.length === 0) return outcome;
    const options = best ? optionalNeedsOf(task.view, best) : undefined;
    const optionsFor = (text: string): OptionalNeeds =>
      options?.get(parseUnitSpec(task.view.catalog, text).name) ?? { open: [], met: [] };
    const inView = pending.filter((text) => optionsFor(text).open.length > 0);
    for (const text of inView.length > 0 ? inView : pending) offered.set(text, optionsFor(text));
  }
}

/** The optional needs of a plan, under each id that they name or that could meet them. */
export function optionalNeedsOf(view: View, { units, has }: Best): Map<string, OptionalNeeds> {
  const { catalog } = view;
  const options = new Map<string, OptionalNeeds>();
  const under = (id: string): OptionalNeeds => options.get(id) ?? { open: [], met: [] };
  for (const need of units.flatMap((unit) => view.needsOf(unit))) {
    const requirement = requirementOf(need);
    if (!requirement || !isOptional(need) || !isActive(need, has)) continue;
    const meeting = need.candidates.filter((unit) => has[unit]);
    const concerned =
      meeting.length > 0
        ? meeting.filter((unit) => catalog.isInstalled[unit])
        : catalog.providers(requirement);
    const named = meeting.length === 0 && requirement.name !== undefined ? [requirement.name] : [];
    for (const id of new Set([...named, ...concerned.map((unit) => catalog.units[unit].id)])) {
      options.set(id, under(id));
      under(id)[meeting.length > 0 ? "met" : "open"].push(need);
    }
  }
  return options;
}
