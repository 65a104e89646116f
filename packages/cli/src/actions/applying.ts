import { pathToFileURL } from "node:url";
import { openProfile, type Planned, type Profile, withStartupKit } from "@wadkit/engine";
import { checkFit, refuseP2 } from "@wadkit/engine/internal";
import { defaultLimits, readSavedPlan, WadkitError } from "@wadkit/metadata";
import { type Plan, requestArguments } from "@wadkit/solver";
import { loadPlanner } from "../inputs/load.ts";
import { loadOptionsOf } from "../inputs/load-options.ts";
import { supplierOf } from "../inputs/supplier.ts";
import { type RequestOptions, requestOf } from "../options/request-options.ts";
import { allOrNothing, type ChangeOptions, carryOut, transportOf } from "./carry-out.ts";
import { makePlan, unitsOf } from "./planning.ts";

interface ApplyOptions extends ChangeOptions, RequestOptions {
  readonly plan?: string;
}

export async function apply(options: ApplyOptions): Promise<void> {
  const profile = await openProfile(options.into);
  refuseP2(profile);
  const planned =
    options.plan === undefined ? await planNow(profile, options) : await readPlan(options.plan, options);
  const fits = await allOrNothing(profile, options, async () => checkFit(profile, planned) ?? true);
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
          supply: supplierOf(options, profile.installation, planned.plan.platform),
        })
      : undefined;
  await carryOut(profile, { ...(kit ?? planned), summary }, options);
}

async function planNow({ installation: installed }: Profile, options: ApplyOptions): Promise<Planned<Plan>> {
  const planning = await loadPlanner(options, installed);
  const plan = await makePlan(planning, options);
  return { plan, units: unitsOf(plan, planning), java: options.java };
}

async function readPlan(path: string, options: ApplyOptions): Promise<Planned<Plan>> {
  const url = pathToFileURL(path).href;
  const limits = { ...defaultLimits, ...loadOptionsOf(options).limits };
  const file = await transportOf(options).get(url, { maxBytes: limits.documentBytes });
  if (!file) throw new WadkitError("not-found", "no such file", { url });
  const { plan, ...pins } = await readSavedPlan(file.bytes, url, limits);
  // What was for the user to weigh was shown when the plan was made.
  const weighed = {
    offers: [],
    held: [],
    licenses: [],
    warnings: [],
    problems: [],
    remedies: [],
    minimized: undefined,
  };
  return { ...pins, java: options.java ?? pins.java, plan: { ...plan, ...weighed, status: "ok" } };
}
