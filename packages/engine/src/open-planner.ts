import {
  type Installation,
  type Platform,
  type PlatformChoice,
  WadkitError,
  type Warning,
} from "@wadkit/metadata";
import { checkFields, kinds, modelKinds } from "@wadkit/metadata/internal";
import {
  loadRepositories,
  type NodeLoadOptions,
  platformFor,
  readInstallation,
  usualCacheFolder,
} from "@wadkit/metadata/node";
import { type LoadedPlanner, loadPlanner, type Request } from "@wadkit/solver";
import { rememberedRepositories } from "./profile/repositories.ts";
/** Where to plan from, and for what. The options of loading apply too. */
export interface PlannerOptions extends Omit<NodeLoadOptions, "installed" | "platform" | "cache" | "needed"> {
  /** Paths or URLs. With none, those that the installation remembers, or else its units' own sites. */
  readonly locations?: readonly string[];
  /** An installation, or its path. */
  readonly installed?: Installation | string;
  /** What is left open is the installation's, and then this machine's. */
  readonly platform?: PlatformChoice | Platform;
  /** If the request is known beforehand, only what it can lead to is fetched. */
  readonly request?: Request;
  /** The cache folder. By default it is the command line's, and `false` does without. */
  readonly cache?: string | false;
}

/** Reads an installation and its repositories as `wad plan` does, and gives a planner for them. */
export async function openPlanner(
  options: PlannerOptions,
): Promise<LoadedPlanner & { readonly installed?: Installation }> {
  checkFields("options", options, {
    locations: kinds.texts,
    platform: modelKinds.platform,
    request: kinds.record,
    installed: [
      "a path or an installation",
      (value) => typeof value === "string" || modelKinds.installation[1](value),
    ],
  });
  const {
    locations: given,
    installed: where,
    platform: choice = {},
    request,
    cache = usualCacheFolder(),
    ...rest
  } = options;
  if (!given?.length && where === undefined)
    throw new WadkitError("usage", "name repositories as locations, or an installation as installed");
  const fetching = { ...rest, cache: cache || undefined };
  const warnings: Warning[] = [];
  const installed =
    typeof where === "string"
      ? await readInstallation(where, { ...fetching, onWarning: (each) => warnings.push(each) })
      : where;
  const { os, ws, arch, nl, ...properties } = choice as Platform;
  const planner = await loadPlanner({
    locations: given ?? (typeof where === "string" ? await rememberedRepositories(where) : []),
    installed,
    platform: platformFor({ os, ws, arch, nl }, installed, properties),
    request,
    async load(locations, more) {
      const loaded = await loadRepositories(locations, {
        ...fetching,
        ...more,
        locale: rest.locale ?? more.locale,
      });
      return { ...loaded, warnings: [...warnings, ...loaded.warnings] };
    },
  });
  return { ...planner, installed };
}
