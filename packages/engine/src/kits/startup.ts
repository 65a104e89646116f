import type { Plan } from "@wadkit/solver";
import type { Planned } from "../perform/apply-plan.ts";
import { afterOperands, operandsOf } from "../perform/operands.ts";
import type { Profile } from "../profile/profile.ts";
import { type KitInstall, type KitInstallOptions, planKitInstall } from "./install.ts";
import { kitSources } from "./sources.ts";

/**
 * Extends a plan with the kit that `mbs.kitman.startup` names, so that the two are applied as one.
 * Gives `undefined` if it names none. If the kit cannot be installed, the result is the kit's plan alone.
 */
export async function withStartupKit(
  profile: Profile,
  { plan, units, installed, java }: Planned<Plan>,
  options: Omit<KitInstallOptions, "platform"> = {},
): Promise<KitInstall | undefined> {
  const { platform, roots } = plan;
  const { settings } = await kitSources(profile, {
    ...options,
    properties: { ...platform, ...options.properties },
  });
  if (settings.startup === undefined) return undefined;
  const operands = operandsOf(plan, profile.installation, units);
  const after = afterOperands(profile.installation, operands);
  const installation = { ...after, roots, platform, java: java ?? after.java };
  const kit = await planKitInstall({ ...profile, installation }, settings.startup, { ...options, platform });
  if (kit.plan.status !== "ok") return kit;
  return { ...kit, plan: oneAfterAnother(plan, kit.plan), units: [...units, ...kit.units], installed };
}

function oneAfterAnother(first: Plan, second: Plan): Plan {
  return {
    ...first,
    units: second.units,
    roots: second.roots,
    operations: [...first.operations, ...second.operations],
    download: {
      bytes: first.download.bytes + second.download.bytes,
      unknown: first.download.unknown + second.download.unknown,
    },
    licenses: [...first.licenses, ...second.licenses],
  };
}
