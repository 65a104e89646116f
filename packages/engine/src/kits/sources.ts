import type { Limits, Transport } from "@wadkit/metadata";
import { createNodeTransport } from "@wadkit/metadata/node";
import { readIfPresent } from "../configurator/boot-files.ts";
import { configIniPath, readConfigIni } from "../configurator/config-ini.ts";
import type { Profile } from "../state/profile.ts";
import { asFolder, type KitSources, settingNames, toUrl } from "./locations.ts";

/** How to find kits. */
export interface KitOptions {
  readonly transport?: Transport;
  readonly limits?: Partial<Limits>;
  readonly signal?: AbortSignal;
  /** The `mbs.*` properties. They override those of the installation's platform and of its config.ini. */
  readonly properties?: Readonly<Record<string, string>>;
}

export async function kitSources(
  { folder, installation }: Profile,
  options: KitOptions,
): Promise<KitSources> {
  const { bytes, url } = await readIfPresent(folder, configIniPath);
  const configured = readConfigIni(bytes, url).values;
  const given = { ...installation.platform, ...options.properties };
  const setting = (name: string): string | undefined =>
    (given[name] ?? configured.get(name))?.trim() || undefined;
  const settings = Object.fromEntries(
    Object.entries(settingNames).map(([key, name]) => [key, setting(name)]),
  );
  // A relative path starts from where it was written down.
  const from = settingNames.scriptBase in given ? "." : folder;
  const scriptBase = settings.scriptBase && asFolder(toUrl(settings.scriptBase, from));
  return {
    ...options,
    folder,
    settings: { ...settings, scriptBase },
    transport: options.transport ?? createNodeTransport(),
  };
}
