import { excludeEachOther } from "../catalog/framework-rules.ts";
import { createNeed, type Need } from "../catalog/need.ts";
import type { UnitId } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";
import type { Request } from "../types/request.ts";
import { type GoalNeed, goalsOf, namedVersion, type Offered } from "./goals.ts";
import type { InstalledRoles } from "./installed-roles.ts";
import type { Setting, Settings } from "./settings.ts";

/** A request in the terms of the search: what must hold, and which needs bring units in. */
export interface Task extends Setting {
  readonly settings: Settings;
  readonly request: Request;
  readonly offered: Offered;
  readonly goals: readonly GoalNeed[];
  needsOf(unit: UnitId): readonly Need[];
  /** Whether an optional need is to be met if it can be. */
  wants(need: Need): boolean;
}

export function createTask(settings: Settings, request: Request, offered: Offered = new Map()): Task {
  const { view, roles } = settings(request);
  const goals = goalsOf(view, roles, request, offered);
  const guarded = request.allowDowngrade ? new Map<UnitId, Need>() : downgradeGuards(view, goals);
  const needs = new Map<UnitId, readonly Need[]>();
  const needsOf = (unit: UnitId): readonly Need[] => {
    const guard = guarded.size > 0 ? guarded.get(unit) : undefined;
    if (!guard) return view.needsOf(unit);
    const all = needs.get(unit) ?? [guard, ...view.needsOf(unit)];
    needs.set(unit, all);
    return all;
  };
  return {
    settings,
    view,
    roles,
    request,
    offered,
    goals,
    needsOf,
    wants: optionalPolicy(view, roles, request),
  };
}

/** Whether a need may bring one of its candidates into the plan. */
export function pulls(task: Task, need: Need): boolean {
  return need.necessity === "mandatory" ? need.greedy : task.wants(need);
}

/** A version older than all that are installed needs one of those, or a newer one, beside it. */
function downgradeGuards(view: View, goals: readonly GoalNeed[]): Map<UnitId, Need> {
  const { catalog } = view;
  const named = new Set(goals.map(namedVersion));
  const oldest = new Map(catalog.installed.map((unit) => [catalog.families[unit], unit]));
  const guards = new Map<UnitId, Need>();
  for (const installed of oldest.values()) {
    if (catalog.families[installed + 1] !== catalog.families[installed]) continue;
    const siblings = catalog.siblingsOf(installed);
    const newer = siblings.filter((unit) => unit <= installed && view.admits(unit)).reverse();
    for (const unit of siblings) {
      if (unit <= installed || named.has(unit)) continue;
      const fitsBeside = (other: UnitId): boolean => !excludeEachOther(catalog, unit, other);
      guards.set(
        unit,
        createNeed(unit, newer.filter(fitsBeside), { kind: "downgrade", installed }, { greedy: false }),
      );
    }
  }
  return guards;
}

/**
 * By default an installed unit wants nothing more, since what it lacks was left out when it came. Its
 * successor wants what metadata says, and also the successors of the optional parts that were taken.
 */
function optionalPolicy({ catalog }: View, roles: InstalledRoles, { optional }: Request): Task["wants"] {
  const taken = new Set(roles.dependencies.map((unit) => catalog.families[unit]));
  const follows = ({ owner, candidates }: Need): boolean =>
    candidates.every((unit) => taken.has(catalog.families[unit])) && catalog.hasInstalledVersion(owner);
  return (need) => {
    const { necessity } = need;
    if (!need.greedy || optional === "none" || (necessity !== "wanted" && necessity !== "offered"))
      return false;
    if (optional === "all") return true;
    if (catalog.isInstalled[need.owner]) return false;
    return necessity === "wanted" || (taken.size > 0 && follows(need));
  };
}
