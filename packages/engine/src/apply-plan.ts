import { WadkitError } from "@wadkit/metadata";
import { checkFields, kinds, modelKinds, trustKind } from "@wadkit/metadata/internal";
import { anchorKitSettings } from "./kits/anchor.ts";
import { operandsOf } from "./perform/operands.ts";
import { type Outcome, type PerformOptions, perform } from "./perform/perform.ts";
import { defaultPhases } from "./perform/phases.ts";
import { checkApplicable, type Planned } from "./perform/planned.ts";
import { asSigned } from "./perform/trusting.ts";
import { checkProfile, type Profile } from "./state/profile.ts";

/** Carries a plan out through the default phases, and records its roots, platform and Java. */
export async function applyPlan(
  profile: Profile,
  planned: Planned,
  options: PerformOptions = {},
): Promise<Outcome> {
  checkProfile(profile);
  checkFields("planned", planned, { plan: kinds.record, units: modelKinds.units }, ["plan", "units"]);
  const { flag, record, text, list, callback, signal } = kinds;
  checkFields("options", options, {
    dryRun: flag,
    force: flag,
    signal,
    transport: record,
    mirrors: list,
    summary: text,
    trust: options?.trust === false ? flag : trustKind,
    onProgress: callback,
    onWarning: callback,
  });
  const { plan, units } = planned;
  if (plan.status !== "ok") throw new WadkitError("usage", "there is no plan to apply");
  checkApplicable(profile, planned);
  const operands = operandsOf(plan, profile.installation, units).map((operand) =>
    operand.after ? { ...operand, after: asSigned(operand.after, options.trust) } : operand,
  );
  return perform(profile, defaultPhases, operands, {
    roots: plan.roots,
    platform: await anchorKitSettings(profile, plan.platform),
    java: planned.java,
    alternatives: units,
    summary: "apply",
    ...options,
    force: options.force ?? false,
  });
}
