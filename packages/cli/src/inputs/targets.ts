import type { LoadedTarget, Platform, PlatformChoice, Repositories } from "@wadkit/metadata";
import { loadTarget, type NodeLoadOptions } from "@wadkit/metadata/node";
import { type Request, targetUnits } from "@wadkit/solver";
import { type PlatformOptions, platformOf } from "../options/request-options.ts";
import type { TargetFileOptions } from "../options/target-options.ts";

/** Those options of a command that bear on a target among its locations. */
export interface TargetInputs extends TargetFileOptions, PlatformOptions, Pick<Request, "java"> {
  readonly platform?: readonly PlatformChoice[];
}

export function loadTargetFile(
  location: string,
  { variable = [], mavenRepo }: TargetFileOptions,
  fetching: NodeLoadOptions,
): Promise<LoadedTarget> {
  return loadTarget(location, {
    ...fetching,
    variables: Object.fromEntries(variable),
    mavenRepository: mavenRepo,
  });
}

/** What the options say, then the target's `<environment>`, then this machine. */
export function platformOfTarget(options: PlatformOptions, { definition }: LoadedTarget): Platform {
  return platformOf(options, { units: [], platform: definition.platform });
}

/**
 * The units of a target that is given as a repository. They are those of the platform that is planned for, or
 * of each `--platform`. A command that judges or copies a whole site takes `every` platform's by default.
 */
export async function unitsOfTarget(
  url: string,
  options: TargetInputs,
  fetching: NodeLoadOptions,
  every: boolean,
): Promise<Pick<Repositories, "units" | "warnings">> {
  const target = await loadTargetFile(url, options, fetching);
  const named = (options.platform ?? []).map((choice) => platformOf(choice, undefined));
  const own = fetching.platform ?? platformOfTarget(options, target);
  return targetUnits(target, {
    platforms: named.length > 0 || every ? named : [own],
    host: own,
    properties: Object.fromEntries(options.property ?? []),
    java: options.java,
    signal: fetching.signal,
  });
}
