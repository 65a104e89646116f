import type { Configuration } from "../state/state.ts";

/**
 * - `exclusive`: at launch, a bundle that bundles.info does not list is uninstalled.
 * - `non-exclusive`: such a bundle stays, unless an earlier bundles.info listed it.
 * - `plugins`: every bundle in plugins/ is taken, whoever put it there.
 */
export type ConfiguratorMode = "exclusive" | "non-exclusive" | "plugins";

export const exclusiveProperty = "org.eclipse.equinox.simpleconfigurator.exclusiveInstallation";

export function withMode({ properties }: Configuration, mode: ConfiguratorMode): Partial<Configuration> {
  return {
    properties: { ...properties, [exclusiveProperty]: String(mode !== "non-exclusive") },
    takesPlugins: mode === "plugins",
  };
}
