import { writeFile } from "node:fs/promises";
import { type Installation, savePlan, type Unit, unitLabel, WadkitError } from "@wadkit/metadata";
import { formatGraph, type Plan } from "@wadkit/solver";
import { loadInstalled, loadPlanner, type Planning } from "../inputs/load.ts";
import {
  planOptionsOf,
  platformArguments,
  type RequestOptions,
  requestOf,
} from "../options/request-options.ts";
import type { SourceOptions } from "../options/source-options.ts";
import { formatJson, print, printJson, printWarnings } from "../terminal/output.ts";
import { planLines } from "../views/plan-view.ts";
import { levelColumn, withStartLevels } from "../views/start-levels.ts";

interface PlanningOptions extends SourceOptions, RequestOptions {
  readonly installed?: string;
  readonly json?: boolean;
  readonly graph?: "mermaid" | "dot";
  readonly out?: string;
}

export async function plan(options: PlanningOptions): Promise<void> {
  const planning = await prepare(options);
  const { planner, installed } = planning;
  const result = withStartLevels(
    await makePlan(planning, options),
    (label) => planner.unit(label),
    installed,
  );
  process.exitCode = result.status === "ok" ? 0 : 1;
  if (options.out !== undefined && result.status === "ok") {
    await writeFile(
      options.out,
      formatJson(await savePlan(result, { units: unitsOf(result, planning), installed, java: options.java })),
    );
  }
  if (options.json) return printJson(result);
  printWarnings(result.warnings);
  print(
    options.graph
      ? formatGraph(planner.graph(result), options.graph)
      : planLines(result, [levelColumn(result)]),
  );
}

/** The units that a plan means, and then other repositories' copies of them, as further sources. */
export function unitsOf(plan: Plan, { planner, units }: Planning): Unit[] {
  const labels = new Set(plan.units);
  return [
    ...plan.units.flatMap((label) => planner.unit(label) ?? []),
    ...units.filter((unit) => labels.has(unitLabel(unit))),
  ];
}

/** The plan for the options' request, with the warnings of loading, and remedies that keep the platform. */
export async function makePlan({ planner, warnings }: Planning, options: RequestOptions): Promise<Plan> {
  const result = await planner.plan(requestOf(options), planOptionsOf(options));
  const remedies = result.remedies.map((remedy) => ({
    ...remedy,
    args: [...remedy.args, ...platformArguments(options)],
  }));
  return { ...result, warnings: [...warnings, ...result.warnings], remedies };
}

/** `why` fails if the unit is absent after all. `why-not` has its answer either way. */
export async function why(unit: string, expectPresent: boolean, options: PlanningOptions): Promise<void> {
  const { planner, warnings } = await prepare(options, [unit]);
  const answer = await planner.why(unit, requestOf(options), planOptionsOf(options));
  process.exitCode = expectPresent && !answer.present ? 1 : 0;
  if (options.json) return printJson({ ...answer, warnings });
  printWarnings(warnings);
  if (options.graph) return print(formatGraph(planner.graph(answer), options.graph));
  const surprise =
    answer.present === expectPresent ? [] : [`${unit} is ${answer.present ? "" : "not "}in the plan.`, ""];
  print([...surprise, answer.message]);
}

async function prepare(
  options: PlanningOptions,
  alsoNeeded?: readonly string[],
): Promise<Planning & { installed?: Installation }> {
  if (options.installed === undefined) {
    if (!options.repo)
      throw new WadkitError("usage", "name a repository with --repo, or an installation with --installed");
    return loadPlanner(options, undefined, alsoNeeded);
  }
  const { installed, warnings } = await loadInstalled(options.installed, options);
  const planning = await loadPlanner(options, installed, alsoNeeded);
  return { ...planning, installed, warnings: [...warnings, ...planning.warnings] };
}
