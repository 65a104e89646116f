import type { Installation, Platform, Unit } from "@wadkit/metadata";
import type { SourceOptions } from "../options/source-options.ts";
import { printWarnings } from "../terminal/output.ts";
import { load } from "./load.ts";

/** Loads what a kit's units can lead to from the repositories that the options name, if they name any. */
export function supplierOf(
  options: SourceOptions,
  installation: Installation,
  platform: Platform,
): (kitUnits: readonly Unit[]) => Promise<readonly Unit[]> {
  return async (kitUnits) => {
    if (!options.repo) return [];
    // The loader follows the requirements of whatever it is told is installed.
    const installed = { units: [...installation.units, ...kitUnits] };
    const { units, warnings } = await load(options, { needed: [], installed, platform });
    printWarnings(warnings);
    return units;
  };
}
