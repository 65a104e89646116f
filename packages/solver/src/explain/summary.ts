import { formatPlatform } from "@wadkit/metadata";
import { type Changes, countChanges } from "../catalog/changes.ts";
import type { GoalNeed } from "../task/goals.ts";
import type { Task } from "../task/task.ts";
import type { Problem } from "../types/problem.ts";
import { listOf } from "./phrases.ts";

/** `Cannot install app 2.1.0 on macosx/cocoa/aarch64.` It names only the parts of the request that are at fault. */
export function failureSummary({ request, view, goals }: Task, problems: readonly Problem[]): string {
  const named = new Set(
    problems.flatMap(({ subject, steps }) => [
      ...(steps.length === 1 ? [subject] : []),
      ...steps.flatMap(({ depth, units }) =>
        depth === 0 ? units.map((label) => label.replace(/\/[^/]*$/, "")) : [],
      ),
    ]),
  );
  const isAtFault = ({ reason: { goal }, candidates }: GoalNeed): boolean =>
    goal.kind !== "root" && goal.kind !== "exclude" && (named.has(goal.id) || candidates.length === 0);
  const blamed = goals.filter(isAtFault).map(({ reason }) => reason.goal);
  const isBlamed = (text: string): boolean =>
    blamed.length === 0 || blamed.some((goal) => goal.text === text);
  const updatesAll =
    request.updateAll && (blamed.length === 0 || blamed.some(({ kind }) => kind === "update"));
  const asking = (verb: string, units: readonly string[] = []): string[] => {
    const distinct = [...new Set(units)].filter(isBlamed).sort().map(spoken);
    return distinct.length === 0
      ? []
      : [`${verb} ${distinct.length > 3 ? `${distinct.length} units` : listOf(distinct)}`];
  };
  const parts = [
    ...asking("install", [...(request.install ?? []), ...(request.with ?? [])]),
    ...(updatesAll ? ["update everything"] : asking("update", request.update)),
    ...asking("uninstall", request.uninstall),
  ];
  const platform = formatPlatform(view.platform);
  return parts.length > 0
    ? `Cannot ${listOf(parts)} on ${platform}.`
    : `What is installed cannot work on ${platform}.`;
}

/** `2 to install, 1 to update and 1 held back on linux/gtk/x86_64.` */
export function planSummary({ view }: Task, changes: Changes, held: number): string {
  const parts = Object.entries(countChanges(changes)).flatMap(([verb, count]) =>
    count > 0 ? [`${count} to ${verb}`] : [],
  );
  const all = [
    ...(parts.length > 0 ? parts : ["Nothing to change"]),
    ...(held > 0 ? [`${held} held back`] : []),
  ];
  return `${listOf(all)} on ${formatPlatform(view.platform)}.`;
}

/** `app/1.0` as `app 1.0`. */
export function spoken(spec: string): string {
  return spec.replace(/\/(?=[\d[(^~<>])/, " ");
}
