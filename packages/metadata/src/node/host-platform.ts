import { createPlatform, type Platform } from "../model/platform.ts";

/** Eclipse's names, where they are not Node's. */
const names: Record<string, string> = {
  darwin: "macosx",
  sunos: "solaris",
  x64: "x86_64",
  ia32: "x86",
  arm64: "aarch64",
  loong64: "loongarch64",
  ppc64: "ppc64le",
};

/** This machine's `os`, `ws` and `arch`, and its `nl` if the environment names a language. */
export function hostPlatform(): Platform {
  const { platform, arch, env } = process;
  const nl = /^[a-z]{2,3}(_[A-Z]{2})?(?=$|[.@])/.exec(env.LC_ALL || env.LC_MESSAGES || env.LANG || "")?.[0];
  return createPlatform({ os: names[platform] ?? platform, arch: names[arch] ?? arch, nl });
}
