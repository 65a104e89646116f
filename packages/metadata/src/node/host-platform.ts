import type { Installation } from "../model/installation.ts";
import { createPlatform, type Platform, type PlatformChoice } from "../model/platform.ts";

/** This machine's `os`, `ws` and `arch`, and its `nl` if the environment names a language. */
export function hostPlatform(): Platform {
  const { platform, arch, env } = process;
  const nl = /^[a-z]{2,3}(_[A-Z]{2})?(?=$|[.@])/.exec(env.LC_ALL || env.LC_MESSAGES || env.LANG || "")?.[0];
  // Node has one name for both byte orders.
  return createPlatform({ os: platform, arch: arch === "ppc64" ? "ppc64le" : arch, nl });
}

/** What a choice says, then what an installation records, then this machine. `properties` outrank them all. */
export function platformFor(
  choice: PlatformChoice,
  installed?: Installation,
  properties: Platform = {},
): Platform {
  const recorded = installed?.platform ?? {};
  const base = createPlatform({ os: recorded["osgi.os"] }, hostPlatform());
  return { ...createPlatform(choice, { ...base, ...recorded }), ...properties };
}
