import { createRequirement, exactly, inRange, type Requirement } from "@wadkit/metadata";
import { exactVersion } from "@wadkit/metadata/internal";
import { ascending, type UnitId } from "../catalog/catalog.ts";
import { createNeed, type Need, USER } from "../catalog/need.ts";
import type { View } from "../catalog/view.ts";
import type { Request } from "../request.ts";
import type { Goal } from "./goal.ts";
import type { Standing } from "./standing.ts";
import { parseTarget } from "./target.ts";

/** A goal as a need of the user's. */
export interface GoalNeed extends Need {
  readonly reason: { readonly kind: "goal"; readonly goal: Goal };
}

export function goalNeed(goal: Goal, candidates: readonly UnitId[]): GoalNeed {
  const necessity = goal.kind === "uninstall" && goal.installed !== undefined ? "forbidden" : "mandatory";
  const reason = { kind: "goal", goal } as const;
  return { ...createNeed(USER, candidates, reason, { necessity }), reason };
}

/** For each id in a request's `with`, the optional requirements that offer it. */
export type Offered = ReadonlyMap<string, readonly Requirement[]>;

/** All that must hold for a request: its own parts, by id, and then the roots that they leave alone. */
export function goalsOf(view: View, standing: Standing, request: Request, offered: Offered): GoalNeed[] {
  const { catalog } = view;
  const installs = distinct(request.install).map((text) => installGoal(view, text));
  const removals = distinct(request.uninstall).map((text) => uninstallGoal(view, text, installs));
  const removed = new Set(removals.flatMap(({ candidates }) => candidates));
  const stays = (unit: UnitId): boolean => !removed.has(unit);

  const named = new Set([...installs, ...removals].map(({ reason }) => reason.goal.id));
  const everyRoot = request.updateAll ? [...standing.roots, ...standing.optionalRoots] : [];
  const rootIds = everyRoot.map((unit) => catalog.units[unit].id).filter((id) => !named.has(id));
  const updates = distinct([...(request.update ?? []), ...rootIds]).map((text) =>
    updateGoal(view, text, request),
  );
  const extras = [...offered].map(([id, requirements]) => withGoal(view, id, requirements, request));

  const requested = [...[...installs, ...updates].sort(byId), ...extras.sort(byId)];
  const replaced = replacedBy(view, requested, request);
  const roots = standing.roots.filter((unit) => stays(unit) && !replaced.has(unit));
  return [...requested, ...removals, ...roots.map((unit) => rootGoal(view, unit, request))];
}

/** The installed units that these goals take over from. A goal that asks only for older ones leaves them be. */
export function replacedBy(
  { catalog }: View,
  goals: readonly GoalNeed[],
  { allowDowngrade }: Request,
): Set<UnitId> {
  const replaced = new Set<UnitId>();
  for (const goal of goals) {
    const { installed } = goal.reason.goal;
    if (installed === undefined) continue;
    const isOlder = (unit: UnitId): boolean =>
      unit > installed && catalog.families[unit] === catalog.families[installed];
    const asksForOlder = goal.candidates.length > 0 && goal.candidates.every(isOlder);
    if (!asksForOlder || allowDowngrade || namedVersion(goal) !== undefined) replaced.add(installed);
  }
  return replaced;
}

export function installGoal(view: View, text: string): GoalNeed {
  const { catalog } = view;
  const requirement = parseTarget(catalog, text);
  const versions = catalog.versionsOf(requirement.name);
  const matching = versions.filter((unit) => inRange(catalog.units[unit].version, requirement.range));
  const isInstalled = (unit: UnitId): boolean => catalog.isInstalled[unit] === 1;
  const renamed = (): UnitId | undefined =>
    matching.some((unit) => catalog.units[unit].replaces.length > 0)
      ? catalog.installed.find((old) => catalog.replacementsOf(old).some((unit) => matching.includes(unit)))
      : undefined;
  const installed = matching.find(isInstalled) ?? versions.find(isInstalled) ?? renamed();
  const goal: Goal = { kind: "install", text, id: requirement.name, requirement, installed };
  return goalNeed(goal, admitted(view, matching));
}

/** To install just this unit. */
export function exactGoal({ catalog }: View, unit: UnitId): GoalNeed {
  const { id, version } = catalog.units[unit];
  const requirement = createRequirement({ name: id, range: exactly(version) });
  return goalNeed({ kind: "install", text: catalog.label(unit), id, requirement }, [unit]);
}

/** The version that a goal names exactly, which it may so have even if that is a downgrade. */
export function namedVersion({ reason, candidates }: GoalNeed): UnitId | undefined {
  return exactVersion(reason.goal.requirement.range) && reason.goal.kind !== "root"
    ? candidates[0]
    : undefined;
}

function updateGoal(view: View, text: string, { allowDowngrade }: Request): GoalNeed {
  const { catalog } = view;
  const requirement = parseTarget(catalog, text);
  const versions = catalog.versionsOf(requirement.name);
  const installed = versions.find((unit) => catalog.isInstalled[unit]);
  const goal: Goal = { kind: "update", text, id: requirement.name, requirement, installed };
  if (installed === undefined) return goalNeed(goal, []);
  const mayGoBack = allowDowngrade || exactVersion(requirement.range) !== undefined;
  const allowed = (unit: UnitId): boolean =>
    (unit <= installed || mayGoBack) && inRange(catalog.units[unit].version, requirement.range);
  const successors = requirement.range.text === "" ? successorsOf(view, installed) : [];
  return goalNeed(goal, admitted(view, [...successors, ...versions.filter(allowed)]));
}

/** The units that take a unit's place under other ids, those of the latest renaming first. */
export function successorsOf({ catalog }: View, unit: UnitId): UnitId[] {
  const seen = new Set(catalog.siblingsOf(unit));
  const generations: UnitId[][] = [];
  for (let last = [unit]; last.length > 0; ) {
    last = [...new Set(last.flatMap((each) => catalog.replacementsOf(each)))].filter(
      (each) => !seen.has(each),
    );
    for (const each of last) seen.add(each);
    generations.unshift(last.sort(ascending));
  }
  return generations.flat();
}

/** An id that no optional requirement offers is a newer version of a dependency, or else just a unit. */
function withGoal(view: View, id: string, offers: readonly Requirement[], request: Request): GoalNeed {
  const { catalog } = view;
  const plain = installGoal(view, id);
  const { goal } = plain.reason;
  if (offers.length === 0) return goal.installed === undefined ? plain : updateGoal(view, id, request);
  const providers = new Set(offers.flatMap((requirement) => catalog.providers(requirement)));
  const candidates = plain.candidates.filter((unit) => providers.has(unit));
  return goalNeed({ ...goal, kind: "with", requirement: offers[0] }, candidates);
}

function uninstallGoal({ catalog }: View, text: string, installs: readonly GoalNeed[]): GoalNeed {
  const requirement = parseTarget(catalog, text);
  const { name: id, range } = requirement;
  const matching = catalog.versionsOf(id).filter((unit) => inRange(catalog.units[unit].version, range));
  const installed = matching.filter((unit) => catalog.isInstalled[unit]);
  const goal: Goal = { kind: "uninstall", text, id, requirement, installed: installed[0] };
  // To uninstall an id and install it too is to swap versions.
  const swaps = installs.some(({ reason }) => reason.goal.id === id);
  return goalNeed(goal, swaps || installed.length === 0 ? installed : matching);
}

/** A root stays at its version, or else moves to the newest that can work. */
export function rootGoal(view: View, root: UnitId, { allowDowngrade }: Request): GoalNeed {
  const { catalog } = view;
  const { id } = catalog.units[root];
  const others = catalog.siblingsOf(root).filter((unit) => unit < root || (allowDowngrade && unit > root));
  const requirement = createRequirement({ name: id });
  const goal: Goal = { kind: "root", text: catalog.label(root), id, requirement, installed: root };
  return goalNeed(goal, admitted(view, [root, ...others]));
}

function admitted(view: View, units: readonly UnitId[]): UnitId[] {
  return units.filter((unit) => view.admits(unit));
}

function distinct(texts: readonly string[] = []): string[] {
  return [...new Set(texts)].sort();
}

function byId({ reason: a }: GoalNeed, { reason: b }: GoalNeed): number {
  return a.goal.id < b.goal.id ? -1 : Number(a.goal.id > b.goal.id);
}
