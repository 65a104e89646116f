import { createPlatform, type Installation, type Platform } from "@wadkit/metadata";
import { hostPlatform } from "@wadkit/metadata/node";
import type { PlatformOptions } from "../options/request-options.ts";

/** What the options choose, then what the installation records, then this machine. */
export function platformOf(options: PlatformOptions, installed: Installation | undefined): Platform {
  const recorded = installed?.platform ?? {};
  const base = createPlatform({ os: recorded["osgi.os"] }, hostPlatform());
  return {
    ...createPlatform(options, { ...base, ...recorded }),
    ...Object.fromEntries(options.property ?? []),
  };
}
