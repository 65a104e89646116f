import { pathToFileURL } from "node:url";
import { type Installation, WadkitError, type Warning } from "@wadkit/metadata";
import { checkValue } from "@wadkit/metadata/internal";

/** An installation, as it was when it was opened. Open it again after changing it. */
export interface Profile {
  /** Absolute, and through no link. It need not exist yet. */
  readonly folder: string;
  /** What to plan against. */
  readonly installation: Installation;
  /** The number of its current state. Absent if no plan has been applied to it. */
  readonly state?: number;
  /** The path of the profile by which p2 manages it, if p2 does. Such an installation is never changed. */
  readonly p2Profile?: string;
  readonly warnings: readonly Warning[];
}

/** Throws the error coded `refused` for an installation that p2 manages. */
export function refuseP2({ folder, p2Profile }: Profile): void {
  if (p2Profile === undefined) return;
  const reason = `p2 manages this installation, and its records (${p2Profile}) would go stale if Wadkit changed it; it can still be planned against, with wad plan --installed`;
  throw new WadkitError("refused", reason, { url: pathToFileURL(folder).href });
}

/** Refuses a path, or a promise, in place of what `openProfile` gives. */
export function checkProfile(profile: Profile): void {
  checkValue("the profile", profile, [
    "what openProfile gives",
    (value) => typeof value === "object" && value !== null && "folder" in value && "installation" in value,
  ]);
}
