import { stat } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { WadkitError } from "../../error.ts";
import type { Fetcher } from "../../load/fetcher.ts";
import type { RepositoryReader } from "../../load/source.ts";
import { isLocal } from "../../load/urls.ts";
import type { Unit } from "../../model/unit.ts";
import type { BundleOptions } from "./read-bundles.ts";

/** Reads a local folder of bundles as a repository. It is the last format to try, as it has no index to find. */
export function folderReader(options: BundleOptions = {}): RepositoryReader {
  return { format: "bundles", read: (url, fetcher) => readFolder(url, fetcher, options) };
}

async function readFolder(
  url: string,
  fetcher: Fetcher,
  options: BundleOptions,
): Promise<readonly Unit[] | undefined> {
  const folder = fetcher.mirrored(url);
  if (!isLocal(folder) || !(await stat(new URL(folder)).catch(() => undefined))?.isDirectory())
    return undefined;
  const { readBundleFolder } = await import("./read-bundles.ts");
  const { limits, locale, signal } = fetcher;
  const { units, warnings } = await readBundleFolder(fileURLToPath(folder), {
    ...options,
    limits,
    locale,
    signal,
  });
  if (units.length === 0 && warnings.length > 0) {
    const [{ message, location }] = warnings;
    throw new WadkitError("malformed", `${message}, and the folder has no other bundle`, location);
  }
  for (const warning of warnings) fetcher.warn(warning);
  return units.length > 0 ? units : undefined;
}
