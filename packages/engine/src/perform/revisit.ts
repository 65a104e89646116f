import { type SavedPlan, WadkitError, type Warning } from "@wadkit/metadata";
import { loadRepositories, type NodeLoadOptions } from "@wadkit/metadata/node";
import { rememberedRepositories } from "../profile/repositories.ts";
import type { Profile } from "../state/profile.ts";

/**
 * A saved plan holds no signed metadata. This reads its repositories again with `options.trust`, so that their
 * signatures can vouch for its units. One that cannot be had vouches for nothing, and gives a warning.
 */
export async function revisitSites(
  { folder, installation: installed }: Profile,
  { sites, units }: Pick<SavedPlan, "sites" | "units">,
  options: NodeLoadOptions,
): Promise<readonly Warning[]> {
  if (!options.trust || units.length === 0) return [];
  const needed = units.map(({ id }) => id);
  try {
    const locations = sites ?? (await rememberedRepositories(folder));
    const { warnings } = await loadRepositories(locations, { ...options, installed, needed });
    return warnings.filter(({ code }) => code === "untrusted-site");
  } catch (error) {
    if (!(error instanceof WadkitError) || ["untrusted", "aborted", "usage"].includes(error.code))
      throw error;
    const message = `the plan's repositories cannot be read, so no site vouches for its artifacts: ${error.message}`;
    return [{ code: "unreadable-update-site", message }];
  }
}
