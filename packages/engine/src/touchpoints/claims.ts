// Several units may make the same setting, and each takes it back as it leaves. So each has a claim on
// it. The latest claim holds, and when that is withdrawn the one before holds again.
import { unitLabel } from "@wadkit/metadata";
import type { ActionContext } from "../actions/types.ts";
import type { Claim } from "../state/state.ts";

/** The value that a setting is to have once the action has given it `value`, and the claims after that. */
export function claim(
  { draft, unit, phase }: ActionContext,
  setting: string,
  value: string,
  claims: readonly Claim[] = draft.configuration().claims ?? [],
): { value: string; claims: readonly Claim[] } {
  const label = unitLabel(unit);
  const others = claims.filter((other) => other.unit !== label || other.setting !== setting);
  if (phase !== "unconfigure" && phase !== "uninstall")
    return { value, claims: [...others, { unit: label, setting, value }] };
  return { value: others.findLast((other) => other.setting === setting)?.value ?? value, claims: others };
}
