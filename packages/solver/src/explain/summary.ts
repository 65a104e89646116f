import { formatPlatform } from "@wadkit/metadata";
import { type Changes, countChanges } from "../catalog/changes.ts";
import type { Task } from "../task/task.ts";
import { listOf } from "./phrases.ts";

/** `Cannot install app 2.1.0 on macosx/cocoa/aarch64.` */
export function failureSummary({ request, view }: Task): string {
  const asking = (verb: string, units: readonly string[] = []): string[] => {
    const distinct = [...new Set(units)].sort().map(spoken);
    return distinct.length === 0
      ? []
      : [`${verb} ${distinct.length > 3 ? `${distinct.length} units` : listOf(distinct)}`];
  };
  const parts = [
    ...asking("install", [...(request.install ?? []), ...(request.with ?? [])]),
    ...(request.updateAll ? ["update everything"] : asking("update", request.update)),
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
