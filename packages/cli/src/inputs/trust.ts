import { openTrust, type Profile } from "@wadkit/engine";
import { readTrustedKeys } from "@wadkit/metadata/node";
import type { SourceOptions } from "../options/source-options.ts";

export interface TrustOptions extends SourceOptions {
  /** Files of keys, or `false` to forget those that are recorded. */
  readonly trust?: readonly string[] | false;
}

/** The options, with the keys that they name or else those that the installation records. */
export async function withTrust<T extends TrustOptions>(profile: Profile, options: T): Promise<T> {
  if (options.trust === false) return options;
  const keys = options.trust && (await readTrustedKeys(options.trust));
  return { ...options, trusting: await openTrust(profile, keys) };
}
