import { absolute, portableHost } from "../load/entry.ts";
import type { Inspection, InspectOptions } from "./inspection.ts";

/**
 * Reads repositories by URL in order to validate them. Faults in their documents, such as a broken pointer,
 * are findings. It rejects only if a location itself cannot be read.
 */
export async function inspectRepositories(
  locations: readonly string[],
  options: InspectOptions = {},
): Promise<Inspection> {
  const { inspectWith } = await import("./inspect.ts");
  return inspectWith(portableHost(options), locations.map(absolute), options);
}
