import { pathToFileURL } from "node:url";
import { credentialsIn, defaultLimits, type Limits, WadkitError } from "@wadkit/metadata";
import { isUrl } from "@wadkit/metadata/internal";
import { type NodeLoadOptions, usualCacheFolder } from "@wadkit/metadata/node";
import type { SourceOptions } from "../options/source-options.ts";
import type { Pair } from "../options/values.ts";

/** What the options and the environment say about fetching. */
export function loadOptionsOf(options: SourceOptions): NodeLoadOptions {
  const mirrors = options.mirror?.map(([from, to]) => ({ from, to }));
  const locations = [...(options.repo ?? []), ...(mirrors ?? []).map(({ to }) => to)];
  return {
    mirrors,
    lazyUnits: true,
    unitsOfTarget: async (url, more) =>
      (await import("./targets.ts")).unitsOfTarget(url, options, more, false),
    followReferences: options.followReferences,
    useSiteMirrors: options.useSiteMirrors,
    offline: options.offline,
    cache: options.cache === false ? undefined : usualCacheFolder(),
    limits: limitsOf(options.limit ?? []),
    credentials: credentialsIn(locations),
    trust: options.trusting,
  };
}

export function asUrl(location: string): string {
  return isUrl(location) ? location : pathToFileURL(location).href;
}

function limitsOf(pairs: readonly Pair[]): Partial<Limits> {
  const limit = ([name, value]: Pair): [string, number] => {
    if (!Object.hasOwn(defaultLimits, name)) {
      throw new WadkitError(
        "usage",
        `--limit knows ${Object.keys(defaultLimits).join(", ")}, but not ${name}`,
      );
    }
    if (!/^\d+$/.test(value)) throw new WadkitError("usage", `--limit ${name} needs a whole number`);
    return [name, Number(value)];
  };
  return Object.fromEntries(pairs.map(limit));
}
