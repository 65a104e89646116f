import type { MirrorOptions, MirrorResult } from "./types.ts";

/**
 * Copies what a request needs, or else everything, into a folder or a `.zip` file that p2 and Wadkit can use
 * offline. A later run fetches only what the copy lacks, whether or not the one before it finished.
 */
export async function mirrorRepositories(
  locations: readonly string[],
  into: string,
  options: MirrorOptions = {},
): Promise<MirrorResult> {
  return (await import("./mirror.ts")).mirror(locations, into, options);
}
