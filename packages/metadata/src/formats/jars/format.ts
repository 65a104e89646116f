import { WadkitError } from "../../base/error.ts";
import { isLocal } from "../../base/urls.ts";
import type { Disk } from "../../io/disk.ts";
import type { RepositoryFormat } from "../format.ts";

/** A local folder of bundles and features. It has no index to find, and so is the last format to try. */
export const jarsFormat: RepositoryFormat = {
  name: "jars",
  async read(url, { mirrored, limits, locale, signal, warn }, { disk, keepClashes }) {
    const folder = mirrored(url);
    if (!disk || !isLocal(folder) || !isFolder(disk, folder)) return undefined;
    const { readBundleFolder } = await import("./read-bundles.ts");
    const options = { keepClashes, limits, locale, signal };
    const { units, warnings } = await readBundleFolder(disk, disk.toPath(folder), options);
    if (units.length === 0 && warnings.length > 0) {
      const [{ message, location }] = warnings;
      throw new WadkitError("malformed", `${message}, and the folder has no other bundle`, location);
    }
    for (const warning of warnings) warn(warning);
    return units.length > 0 ? units : undefined;
  },
};

function isFolder(disk: Disk, url: string): boolean {
  try {
    return disk.kindAt(disk.toPath(url)) === "folder";
  } catch {
    // The URL names another host, or holds an escaped slash.
    return false;
  }
}
