import type { Warning } from "@wadkit/metadata";
import type { UnitId } from "../catalog/unit-ids.ts";
import { listOf, nameOf } from "../explain/phrases.ts";
import type { Best } from "../search/find-best.ts";
import type { Task } from "../task/task.ts";

/** The roots that a plan moves or removes, although the request does not name them. */
export function rootWarnings({ view: { catalog }, roles, goals, request }: Task, { has }: Best): Warning[] {
  const named = new Set(
    goals.flatMap(({ reason: { goal }, candidates }) => {
      if (goal.kind === "root" || goal.kind === "exclude") return [];
      return goal.kind === "uninstall" ? candidates : (goal.installed ?? []);
    }),
  );
  const changed = [...roles.roots, ...roles.optionalRoots].filter((root) => !has[root] && !named.has(root));
  const successorOf = (root: UnitId): UnitId | undefined =>
    catalog.siblingsOf(root).find((unit) => has[unit]);
  const moved = request.updateAll ? [] : changed.filter((root) => successorOf(root) !== undefined);
  const move = (root: UnitId): string =>
    `${nameOf(catalog, root)} to ${catalog.units[successorOf(root) ?? root].version.text}`;
  // Where roots are not recorded, most units are only dependencies, and one line does for them all.
  const moves = roles.isRecorded
    ? moved.map((root) => `the root ${move(root)}`)
    : [listOf(moved.map(move))].filter(Boolean);
  const removal = (root: UnitId): string =>
    catalog.units[root].patch
      ? `the patch ${nameOf(catalog, root)}, which does not fit the new state`
      : `the optional root ${nameOf(catalog, root)}, which cannot stay`;
  return [
    ...moves.map((text) => ({ code: "root-moved", message: `the plan also moves ${text}` })),
    ...changed
      .filter((root) => successorOf(root) === undefined)
      .map((root) => ({ code: "root-removed", message: `the plan also removes ${removal(root)}` })),
  ];
}
