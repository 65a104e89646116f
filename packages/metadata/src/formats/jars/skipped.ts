import type { WadkitError, Warning } from "../../base/error.ts";
import type { Disk } from "../../io/disk.ts";

/** The warning that a file is left out of a site. */
export function skipped(disk: Disk, { reason, location }: WadkitError, path: string): Warning {
  return {
    code: "skipped",
    message: `skipped: ${reason}`,
    location: location ?? { url: disk.toUrl(path) },
  };
}
