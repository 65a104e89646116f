import {
  checkApplicable,
  openProfile,
  type Planned,
  type Profile,
  rememberRepositories,
  revisitSites,
  withStartupKit,
} from "@wadkit/engine";
import { defaultLimits, readSavedPlan } from "@wadkit/metadata";
import { type Plan, requestArguments } from "@wadkit/solver";
import { kitLoader, plannerFor, readNamedFile, withRemembered } from "../inputs/load.ts";
import { loadOptionsOf } from "../inputs/load-options.ts";
import { type RequestOptions, requestOf } from "../options/request-options.ts";
import { allOrNothing, type ChangeOptions, carryOut, transportOf, underTrust } from "./carry-out.ts";
import { makePlan } from "./planning.ts";

interface ApplyOptions extends ChangeOptions, RequestOptions {
  readonly plan?: string;
}

export async function apply(given: ApplyOptions): Promise<void> {
  const profile = await openProfile(given.into);
  checkApplicable(profile);
  await underTrust(profile, given, (options) => applyTo(profile, options));
}

async function applyTo(profile: Profile, options: ApplyOptions): Promise<void> {
  const planned =
    options.plan === undefined
      ? await planNow(profile, options)
      : await readPlan(profile, options.plan, options);
  const fits = await allOrNothing(profile, options, async () => checkApplicable(profile, planned) ?? true);
  if (!fits) return;
  const summary =
    options.plan === undefined
      ? ["apply", ...requestArguments(requestOf(options))].join(" ")
      : "apply a saved plan";
  const kit =
    planned.plan.status === "ok"
      ? await withStartupKit(profile, planned, {
          properties: Object.fromEntries(options.property ?? []),
          transport: transportOf(options),
          load: kitLoader(options),
        })
      : undefined;
  const isApplied = await carryOut(profile, { ...(kit ?? planned), summary }, options);
  if (isApplied && options.repo) await rememberRepositories(profile.folder, options.repo);
}

async function planNow({ installation: installed }: Profile, options: ApplyOptions): Promise<Planned<Plan>> {
  const planner = await plannerFor(await withRemembered(options, options.into, installed), installed);
  const plan = await makePlan(planner, options);
  return { plan, units: planner.sources(plan), java: options.java };
}

async function readPlan(profile: Profile, path: string, options: ApplyOptions): Promise<Planned<Plan>> {
  const { bytes, url } = await readNamedFile(path, options);
  const limits = { ...defaultLimits, ...loadOptionsOf(options).limits };
  const { plan, ...pins } = await readSavedPlan(bytes, url, limits);
  // What was for the user to weigh was shown when the plan was made.
  const weighed = {
    offers: [],
    held: [],
    licenses: [],
    warnings: await revisitSites(profile, pins, loadOptionsOf(options)),
    problems: [],
    remedies: [],
    minimized: undefined,
  };
  return {
    ...pins,
    java: options.java ?? pins.java,
    plan: { ...plan, ...weighed, operations: plan.operations as Plan["operations"], status: "ok" },
  };
}
