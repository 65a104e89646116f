import {
  compareUnits,
  formatLocation,
  formatPlatform,
  type LoadedTarget,
  unitLabel,
  type Warning,
} from "@wadkit/metadata";
import { Catalog } from "../catalog/catalog.ts";
import { licensesOf } from "../report/licenses.ts";
import { downloadOf, sizeOf } from "../report/operations.ts";
import type { Plan } from "../types/plan.ts";
import type { TargetOptions } from "../types/target.ts";
import { failureOf } from "./doubt.ts";
import { editsThatWork } from "./remedies.ts";
import { resolveOn, surroundingsOf } from "./resolution.ts";
import { type Scope, scopeOf } from "./scope.ts";
import type { Member } from "./slicer.ts";
import { createRun, type Run } from "./solve.ts";

export async function planTarget(target: LoadedTarget, options: TargetOptions): Promise<Plan> {
  const scope = scopeOf(target);
  return (await resolveWithPlan(scope, await createRun(options, target))).plan;
}

export async function resolveWithPlan(
  scope: Scope,
  run: Run,
): Promise<{ plan: Plan; members: readonly Member[] }> {
  const around = await surroundingsOf(scope, run);
  const { members: all, problems, warnings } = await resolveOn(scope, run, around);
  const members = problems.length > 0 ? [] : all;
  const catalog = new Catalog(members.map(({ unit }) => unit));
  const everything = [...catalog.units.keys()];
  const { platform } = run;
  const plan: Plan = {
    format: 1,
    status: "ok",
    summary: `${nameOfTarget(scope.target)} resolves to ${members.length} ${members.length === 1 ? "unit" : "units"} on ${formatPlatform(platform)}.`,
    platform,
    units: everything.map((unit) => catalog.label(unit)),
    roots: members
      .filter(({ neededBy }) => neededBy === undefined)
      .map(({ unit }) => unit)
      .sort(compareUnits)
      .map((unit) => ({ unit: unitLabel(unit) })),
    operations: members.map(({ unit, reason, neededBy }) => {
      const size = sizeOf(unit);
      return {
        kind: "install",
        id: unit.id,
        to: unit.version.text,
        reason,
        ...(size !== undefined && { size }),
        ...(neededBy !== undefined && { neededBy }),
      };
    }),
    offers: [],
    held: [],
    download: downloadOf(catalog, everything),
    licenses: licensesOf(catalog, everything),
    warnings: distinctWarnings([...scope.target.warnings, ...warnings]),
    problems,
    remedies: [],
  };
  if (problems.length === 0) return { plan, members };
  const failure = failureOf(`resolve ${nameOfTarget(scope.target)}`, platform, problems);
  // No change to the units mends another file, or a missing artifact. Nor is one due for what is unproven.
  const isMendable = around.problems.length + scope.lacks.length === 0 && !failure.unproven;
  return {
    plan: { ...plan, ...failure, remedies: isMendable ? await editsThatWork(scope, around, run) : [] },
    members,
  };
}

export function nameOfTarget({ definition: { url } }: LoadedTarget): string {
  return formatLocation({ url }).replace(/^.*[/\\]/s, "");
}

export function distinctWarnings(warnings: readonly Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()];
}
