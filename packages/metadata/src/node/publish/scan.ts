import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { manifestPath } from "../../bundle/manifest.ts";
import { WadkitError } from "../../error.ts";
import type { Limits } from "../../limits.ts";
import { failingAt, folderUrl } from "../files.ts";
import { findFile } from "./contents.ts";

/** What one folder of a site holds. All are paths, in order of name. */
export interface Listing {
  readonly path: string;
  /** JARs, and unpacked bundles and features. */
  readonly candidates: readonly string[];
  readonly xmlFiles: readonly string[];
  readonly subfolders: readonly string[];
}

/** Lists a folder and all below it, each after its subfolders. Links are followed, and hidden files ignored. */
export async function scanFolder(root: string, { collectionDepth }: Limits): Promise<Listing[]> {
  const listings: Listing[] = [];
  const seen = new Set<string>();

  /** False for a folder that has been listed under another name, which is how a loop of links ends. */
  async function visit(path: string, depth: number): Promise<boolean> {
    if (depth > collectionDepth) {
      const reason = `folders are nested more than ${collectionDepth} deep (the limit collectionDepth)`;
      throw new WadkitError("limit", reason, { url: folderUrl(root) });
    }
    const real = await realpath(path).catch(failingAt(path));
    if (seen.has(real)) return false;
    seen.add(real);
    const [candidates, xmlFiles, folders, links]: string[][] = [[], [], [], []];
    const entries = await readdir(path, { withFileTypes: true }).catch(failingAt(path));
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (entry.name.startsWith(".")) continue;
      const child = join(path, entry.name);
      // A broken link stays a link, and is reported if it has the name of a JAR.
      const target = entry.isSymbolicLink() ? await stat(child).catch(() => entry) : entry;
      if (target.isDirectory()) {
        if (await isUnpacked(child)) candidates.push(child);
        else (entry.isSymbolicLink() ? links : folders).push(child);
      } else if (/\.jar$/i.test(entry.name) && (target.isFile() || target.isSymbolicLink())) {
        if (!p2Index.test(entry.name)) candidates.push(child);
      } else if (/\.xml$/i.test(entry.name) && target.isFile()) xmlFiles.push(child);
    }
    const subfolders: string[] = [];
    for (const folder of [...folders, ...links]) if (await visit(folder, depth + 1)) subfolders.push(folder);
    listings.push({ path, candidates, xmlFiles, subfolders });
    return true;
  }

  await visit(root, 1);
  return listings;
}

const p2Index = /^(?:composite)?(?:content|artifacts)\.jar$/i;

export async function isUnpacked(folder: string): Promise<boolean> {
  return ((await findFile(folder, manifestPath)) ?? (await findFile(folder, "feature.xml"))) !== undefined;
}
