import { type LoadOptions, type Repositories, type Unit, unitLabel, type Warning } from "@wadkit/metadata";
import { createPlanner } from "./planner.ts";
import type { Plan } from "./types/plan.ts";
import type { Planner, PlannerInput } from "./types/planner.ts";
import { type Request, requestedIds } from "./types/request.ts";

/** Where a planner's units are to come from, and what they are for. */
export interface PlannerSource extends Omit<PlannerInput, "units"> {
  /** With none, the installed units' own update sites are read. */
  readonly locations?: readonly string[];
  /** Only what this request can lead to is fetched, where documents say what is behind their pointers. */
  readonly request: Request;
  /** More units to ask about, as `ID` or `ID/VERSION`. */
  readonly alsoNeeded?: readonly string[];
  /** `loadRepositories`, or a function that adds options to it. */
  load(locations: readonly string[], options: LoadOptions): Promise<Repositories>;
}

/** A planner whose plans also carry the warnings of loading. */
export interface LoadedPlanner extends Planner {
  readonly warnings: readonly Warning[];
  /** The units that a plan means, and then other repositories' copies of them, which `applyPlan` and `savePlan` take. */
  sources(plan: Plan): Unit[];
}

/** Loads what a request needs, and makes a planner of it. */
export async function loadPlanner(source: PlannerSource): Promise<LoadedPlanner> {
  const { locations = [], installed, platform, request, alsoNeeded } = source;
  const needed = [...requestedIds(request), ...requestedIds({ install: alsoNeeded })];
  // With no repository, the installed units' own links are followed, but only to find something new.
  const seeksNothing = locations.length + needed.length === 0 && !request.updateAll;
  const { units, warnings } = seeksNothing
    ? { units: [], warnings: [] }
    : await source.load(locations, { needed, installed, platform, locale: platform["osgi.nl"] });
  const planner = createPlanner({ units, installed, platform });
  return {
    ...planner,
    warnings,
    async plan(asked, options) {
      const plan = await planner.plan(asked, options);
      return { ...plan, warnings: [...warnings, ...plan.warnings] };
    },
    sources(plan) {
      const meant = plan.units.flatMap((label) => planner.unit(label) ?? []);
      const [ids, labels] = [new Set(meant.map(({ id }) => id)), new Set(plan.units)];
      return [...meant, ...units.filter((unit) => ids.has(unit.id) && labels.has(unitLabel(unit)))];
    },
  };
}
