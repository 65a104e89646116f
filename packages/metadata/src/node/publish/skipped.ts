import { pathToFileURL } from "node:url";
import type { WadkitError, Warning } from "../../error.ts";

/** The warning that a file is left out of a site. */
export function skipped({ reason, location }: WadkitError, path: string): Warning {
  return {
    code: "skipped",
    message: `skipped: ${reason}`,
    location: location ?? { url: pathToFileURL(path).href },
  };
}
