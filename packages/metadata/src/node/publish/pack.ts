import { createHash } from "node:crypto";
import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Zippable } from "fflate";
import { manifestPath } from "../../bundle/manifest.ts";
import { WadkitError } from "../../error.ts";
import { copyUnit, type Unit } from "../../model/unit.ts";
import { fileStem } from "../../publish/stamp.ts";
import { failingAt } from "../files.ts";

/** Not `.jar`, so that the next run does not take it for one more bundle. */
export const packedSuffix = ".packed.zip";

/** A client cannot download a folder, so an unpacked bundle or feature is offered as an archive beside it. */
export async function packUnit(
  unit: Unit,
  folder: string,
): Promise<{ unit: Unit; archive?: [string, Uint8Array] }> {
  const [artifact] = unit.artifacts;
  if (!artifact?.url?.startsWith("file:") || !artifact.url.endsWith("/")) return { unit };
  const { zipSync } = await import("fflate");
  const files = await filesUnder(fileURLToPath(artifact.url), "", []);
  // Java's JarInputStream finds the manifest only at the start.
  files.sort(([a], [b]) => Number(b === manifestPath) - Number(a === manifestPath));
  const bytes = zipSync(Object.fromEntries(files));
  const path = join(folder, fileStem(unit) + packedSuffix);
  const checksums = { "sha-256": createHash("sha256").update(bytes).digest("hex") };
  const packed = { ...artifact, url: pathToFileURL(path).href, size: bytes.length, checksums };
  return { unit: copyUnit(unit, { artifacts: [packed] }), archive: [path, bytes] };
}

async function filesUnder(
  folder: string,
  prefix: string,
  above: readonly string[],
): Promise<[string, Zippable[string]][]> {
  const real = await realpath(folder).catch(failingAt(folder));
  if (above.includes(real)) {
    throw new WadkitError("malformed", "this link leads to a folder that holds it", {
      url: pathToFileURL(folder).href,
    });
  }
  const files: [string, Zippable[string]][] = [];
  for (const name of (await readdir(folder).catch(failingAt(folder))).sort()) {
    const path = join(folder, name);
    const status = await stat(path).catch(failingAt(path));
    if (status.isDirectory()) files.push(...(await filesUnder(path, `${prefix}${name}/`, [...above, real])));
    if (!status.isFile()) continue;
    // The same content must give the same bytes, so of a file's status only "executable" is kept.
    const mode = status.mode & 0o100 ? 0o100755 : 0o100644;
    const options = { mtime: new Date(2000, 0, 1), os: 3, attrs: mode << 16 };
    files.push([prefix + name, [await readFile(path).catch(failingAt(path)), options]]);
  }
  return files;
}
