import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { openProfile, rememberedRepositories } from "@wadkit/engine";
import { WadkitError } from "@wadkit/metadata";
import { loadInstalled, plannerFor } from "../inputs/load.ts";
import type { RequestOptions } from "../options/request-options.ts";
import { print, printJson, printWarnings } from "../terminal/output.ts";
import { commandLike } from "../views/commands.ts";
import { isAboutRoot } from "../views/plan-parts.ts";
import { planLines } from "../views/plan-view.ts";
import { outdatedLines } from "../views/short-plan.ts";
import { apply as applyRequest } from "./applying.ts";
import type { ChangeOptions } from "./carry-out.ts";
import { makePlan } from "./planning.ts";

type HabitOptions = ChangeOptions & RequestOptions & { readonly yes?: boolean };

export async function change(
  verb: "install" | "update" | "uninstall",
  units: readonly string[],
  options: HabitOptions,
): Promise<void> {
  if (verb !== "install") mustExist(options.into);
  const request = units.length > 0 ? { [verb]: [...units, ...(options[verb] ?? [])] } : { updateAll: true };
  // To take a patch off needs the bundles that it displaced.
  const repo =
    options.repo ??
    (verb === "uninstall" && !(await holdsPatch(options.into)) ? undefined : await remembered(options.into));
  await applyRequest({
    ...options,
    ...request,
    repo,
    showsSteps: false,
    confirm: options.yes ? undefined : () => confirm(options.json),
  });
}

export async function outdated(options: HabitOptions): Promise<void> {
  mustExist(options.into);
  const { installed, warnings: early } = await loadInstalled(options.into, options);
  const asked = { ...options, updateAll: true, repo: options.repo ?? (await remembered(options.into)) };
  const planner = await plannerFor(asked, installed);
  const made = await makePlan(planner, asked);
  const plan = { ...made, warnings: [...early, ...made.warnings] };
  const roots = new Set(plan.roots.map(({ unit }) => unit));
  const updates = plan.operations.filter(({ id, to }) => roots.has(`${id}/${to}`));
  process.exitCode = plan.status === "ok" ? 0 : 1;
  if (options.json)
    return printJson({ ...plan, updates: updates.map(({ id, from, to }) => ({ id, from, to })) });
  printWarnings(plan.warnings.filter((warning) => !isAboutRoot(warning)));
  const context = { unitOf: planner.unit, installed, verbose: options.verbose };
  print(
    plan.status === "ok"
      ? outdatedLines(plan, updates, context, commandLike("update"))
      : planLines(plan, context),
  );
}

function mustExist(folder: string): void {
  if (!existsSync(folder))
    throw new WadkitError("not-found", "no such folder", { url: pathToFileURL(folder).href });
}

async function holdsPatch(folder: string): Promise<boolean> {
  return (await openProfile(folder)).installation.units.some(({ patch }) => patch);
}

async function remembered(folder: string): Promise<string[] | undefined> {
  const locations = await rememberedRepositories(folder);
  return locations.length > 0 ? locations : undefined;
}

async function confirm(json: boolean | undefined): Promise<boolean> {
  if (!process.stdin.isTTY || json)
    throw new WadkitError(
      "usage",
      "nothing has changed, since there is nobody to ask: add --yes to go ahead, or --dry-run to only look",
    );
  const terminal = (await import("node:readline")).createInterface({
    input: process.stdin,
    output: process.stderr,
  });
  const answer = await new Promise<string>((resolve) => {
    terminal.once("close", () => resolve(""));
    terminal.question("\nApply these changes? [y/N] ", resolve);
  });
  terminal.close();
  return /^\s*y(es)?\s*$/i.test(answer);
}
