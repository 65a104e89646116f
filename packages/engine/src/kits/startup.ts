import { WadkitError, type Warning } from "@wadkit/metadata";
import { quote, withoutCredentials } from "@wadkit/metadata/internal";
import type { Plan } from "@wadkit/solver";
import { afterOperands, operandsOf } from "../perform/operands.ts";
import type { Planned } from "../perform/planned.ts";
import type { Profile } from "../state/profile.ts";
import { type KitInstall, type KitInstallOptions, planKitInstall } from "./install.ts";
import { settingNames } from "./locations.ts";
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
  const kit = await planKitInstall({ ...profile, installation }, settings.startup, {
    ...options,
    platform,
  }).catch(blameSetting(settings.startup));
  if (kit.plan.status !== "ok") return kit;
  return { ...kit, plan: oneAfterAnother(plan, kit), units: [...units, ...kit.units], installed };
}

/** The user may have named no kit in this command, so an error has to say where this one came from. */
function blameSetting(value: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof WadkitError) || error.code === "aborted") throw error;
    const reason = `${error.reason} (the property ${settingNames.startup} names ${quote(withoutCredentials(value))})`;
    throw new WadkitError(error.code, reason, error.location, { cause: error });
  };
}

function summaryOf(first: Plan, { name, plan: second }: KitInstall): string {
  if (second.operations.length === 0) return first.summary;
  const kit = `For the startup kit ${name}: ${second.summary}`;
  return first.operations.length + first.held.length === 0 ? kit : `${first.summary} ${kit}`;
}

function oneAfterAnother(first: Plan, kit: KitInstall): Plan {
  const second = kit.plan;
  const isNews = ({ message }: Warning): boolean =>
    !first.warnings.some((other) => other.message === message);
  return {
    ...first,
    summary: summaryOf(first, kit),
    warnings: [...first.warnings, ...second.warnings.filter(isNews)],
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
