import type { Installation } from "../../model/installation.ts";
import { unitLabel } from "../../model/unit.ts";

/** All of an installation that a plan depends on. It is kept in full, so that a refusal can say what differs. */
export interface Fingerprint {
  readonly units: readonly string[];
  readonly roots: readonly string[];
}

/** The same installation always gives the same fingerprint, in whatever order it was read. */
export function fingerprint(installation: Installation = { units: [] }): Fingerprint {
  const units = [...new Set(installation.units.map(unitLabel))].sort();
  return {
    units,
    roots: installation.roots ? [...new Set(installation.roots.map(({ unit }) => unit))].sort() : units,
  };
}
