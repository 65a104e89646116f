import type { Warning } from "@wadkit/metadata";
import type { Catalog } from "../catalog/catalog.ts";
import type { UnitId } from "../catalog/unit-ids.ts";
import { listOf, nameOf } from "../explain/phrases.ts";
import type { Best } from "../search/find-best.ts";
import type { Task } from "../task/task.ts";
import { javaWarnings } from "./java-warnings.ts";
import { packagesTwice } from "./package-twice.ts";

/** What the user should know about a plan that is valid all the same. */
export function warningsOf(task: Task, best: Best, added: readonly UnitId[]): Warning[] {
  const { catalog } = task.view;
  return [
    ...unknownChannel(task),
    ...javaWarnings(task.view, best),
    ...notOffered(task, best),
    ...packagesTwice(task.view, best, added),
    ...added.flatMap((unit) => uncheckedDownload(catalog, unit)),
  ];
}

/** A misspelt channel would otherwise look like being up to date. */
function unknownChannel({ view: { catalog }, request: { channel } }: Task): Warning[] {
  const known = channel === undefined ? [] : [...new Set(catalog.channels.flat())].sort();
  if (known.length === 0 || known.some((each) => each === channel)) return [];
  return [
    {
      code: "unknown-channel",
      message: `no unit is marked with channel ${channel}, only with ${listOf(known)}`,
    },
  ];
}

function notOffered({ offered }: Task, { picks }: Best): Warning[] {
  return [...picks.keys()]
    .map(({ reason }) => reason.goal)
    .filter(({ kind, text }) => kind === "install" && offered.has(text))
    .map(({ id }) => ({
      code: "not-offered",
      message: `nothing in the plan offers ${id}, so it is installed as a root`,
    }));
}

function uncheckedDownload(catalog: Catalog, unit: UnitId): Warning[] {
  const unchecked = catalog.units[unit].artifacts.some(
    ({ url, checksums }) => url?.startsWith("http:") && Object.keys(checksums ?? {}).length === 0,
  );
  if (!unchecked) return [];
  const message = `${nameOf(catalog, unit)} comes over plain HTTP with no checksum, so its download cannot be verified`;
  return [{ code: "unchecked-download", message }];
}
