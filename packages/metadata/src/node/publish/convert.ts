import { createHash } from "node:crypto";
import { readdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { WadkitError } from "../../error.ts";
import { type Unit, unitLabel } from "../../model/unit.ts";
import { partition } from "../../publish/partition.ts";
import { pointerTo } from "../../publish/pointers.ts";
import { cwadName, fileStem } from "../../publish/stamp.ts";
import { urn } from "../../update-xml/atom.ts";
import type { Pointer } from "../../update-xml/pointer.ts";
import { readUpdateXml } from "../../update-xml/read.ts";
import { type Cwad, writeCwad } from "../../update-xml/write.ts";
import { readIfPresent } from "../files.ts";
import { loadRepositories, type NodeLoadOptions } from "../load.ts";
import { type Publication, writeSite } from "./publish-folder.ts";

/** How to convert a repository. */
export interface ConvertOptions extends Omit<NodeLoadOptions, "needed" | "installed" | "platform"> {
  readonly title?: string;
}

const idKind = "wadkit:converted";
const partName = /\.[\da-f]{12}\.xml$/;

/** Writes all the metadata of a repository, such as p2's, as nested cwads. The artifacts stay where they are. */
export async function convertRepository(
  location: string,
  folder: string,
  options: ConvertOptions = {},
): Promise<Publication> {
  const rootPath = resolve(folder, cwadName);
  const partsPath = resolve(folder, "parts");
  await refuseOthersCwad(rootPath);
  const loaded = await loadRepositories([location], options);
  // Where children of a composite share a unit, the first counts, as it does in a plan.
  const units = [...new Map(loaded.units.toReversed().map((unit) => [unitLabel(unit), unit])).values()];
  const files = new Map<string, string>();

  /** A part is named for its content, so a client that is part-way through an older tree never meets a newer one. */
  function addPart(level: string, behind: readonly Unit[], content: Cwad): Pointer {
    const title = `${behind[0].id} to ${behind[behind.length - 1].id}`;
    const id = urn(idKind, level, behind[0].id);
    const text = writeCwad(
      { ...content, id, title },
      { relativeTo: pathToFileURL(join(partsPath, cwadName)).href },
    );
    const digest = createHash("sha256").update(text).digest("hex").slice(0, 12);
    const path = join(partsPath, `${fileStem(behind[0]).slice(0, 100)}.${digest}.xml`);
    files.set(path, text);
    return pointerTo({ id, title, url: pathToFileURL(path).href }, { units: behind, open: false });
  }

  const branches = partition(units);
  const leafPointers = (leaves: readonly Unit[][]): Pointer[] =>
    leaves.map((leaf) => addPart("leaf", leaf, { units: leaf }));
  const pointers =
    branches.length === 1
      ? leafPointers(branches[0])
      : branches.map((leaves) => addPart("branch", leaves.flat(), { pointers: leafPointers(leaves) }));
  const { title = "Updates" } = options;
  files.set(
    rootPath,
    writeCwad({ id: urn(idKind, title), title, pointers }, { relativeTo: pathToFileURL(rootPath).href }),
  );
  const earlier = await readdir(partsPath).catch((): string[] => []);
  const stale = earlier
    .filter((name) => partName.test(name))
    .map((name) => join(partsPath, name))
    .filter((path) => !files.has(path));
  return { units, warnings: loaded.warnings, ...(await writeSite(files, stale, options.signal)) };
}

async function refuseOthersCwad(path: string): Promise<void> {
  const url = pathToFileURL(path).href;
  const bytes = await readIfPresent(path);
  if (!bytes || (await readUpdateXml(bytes, url)).id?.startsWith(`urn:${idKind}:`)) return;
  throw new WadkitError(
    "usage",
    "this is not from an earlier conversion, so it is not replaced: choose another folder",
    { url },
  );
}
