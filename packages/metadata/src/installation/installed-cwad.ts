import { WadkitError } from "../base/error.ts";
import type { UpdateDocument } from "../formats/update-xml/read.ts";
import type { NodeLoadOptions } from "../load/load-options.ts";
import { type LocalHost, loadLocal, toUrl } from "../load/local.ts";
import type { Installation } from "../model/installation.ts";

/** Reads a cwad of what is installed, by path or URL, with all that it points at. */
export async function loadInstalledCwad(
  host: LocalHost,
  location: string,
  options: NodeLoadOptions = {},
): Promise<Installation> {
  const { disk } = host;
  const documents: UpdateDocument[] = [];
  const { toInstallation } = await import("../formats/update-xml/read.ts");
  const { units } = await loadLocal(host, [location], {
    ...options,
    needed: undefined,
    followHints: false,
    onDocument: (document) => documents.push(document),
  });
  if (documents.length > 0) return toInstallation(documents[0], units);
  throw new WadkitError("not-found", "there is no cwad here", { url: toUrl(disk, location) });
}
