import { quote, type Warning } from "../base/error.ts";
import type { Limits } from "../base/limits.ts";
import { inParallel } from "../base/parallel.ts";
import { isLocal } from "../base/urls.ts";
import { listedCategories, madeCategories } from "../formats/category/category-units.ts";
import { type ArtifactEntry, artifactTags } from "../formats/p2/write/artifact-index.ts";
import { indexJar, orderFile, orderText } from "../formats/p2/write/index-files.ts";
import { Inexpressible, Losses } from "../formats/p2/write/losses.ts";
import type { Translations } from "../formats/p2/write/texts.ts";
import { type KeyedArtifact, keyedArtifacts } from "../formats/p2/write/touchpoint.ts";
import { unitTag } from "../formats/p2/write/unit.ts";
import { listTag } from "../formats/p2/write/values.ts";
import { type Disk, findFile, folderUrl } from "../io/disk.ts";
import { compareUnits, type Unit, unitLabel } from "../model/unit.ts";
import type { Tag } from "../syntax/xml/document-writer.ts";
import { readCategoryFile, referencesTag } from "./p2-categories.ts";
import { findIndexFiles, type IndexFiles, openIndex, othersIndex } from "./p2-files.ts";
import type { Offering } from "./pointers.ts";
import { readAllTranslations } from "./translations.ts";

/** A published folder, with all that is in and below it. */
export interface P2Site extends Offering {
  readonly path: string;
  /** The URL that clients will know the folder by. */
  readonly address: string;
  readonly title: string;
  /** The files that publishing is about to write, by path. */
  readonly planned: ReadonlyMap<string, string | Uint8Array>;
  readonly limits: Limits;
  readonly locale?: string;
  readonly warnings: Warning[];
}

export interface P2Choices {
  readonly p2?: boolean;
  readonly categories?: string;
  readonly force?: boolean;
}

/** Remembers a category file that is not the folder's own. */
const categoriesKey = "wadkit.categories";

/** The p2 index of a folder, if it is asked for or an earlier run wrote one. */
export async function draftP2(
  disk: Disk,
  site: P2Site,
  { categories: given, p2 = given === undefined ? undefined : true, force }: P2Choices,
): Promise<{ files: [string, string | Uint8Array][]; stale: readonly string[] }> {
  const { path, title, limits, warnings } = site;
  const found = await findIndexFiles(disk, path, "publish");
  if (!(p2 ?? found.ours.length > 0)) return { files: [], stale: found.ours };
  if (found.others.length > 0 && !force) throw othersIndex(disk.toUrl(found.others[0]), "publish");

  const own = await findFile(disk, path, "category.xml");
  const named =
    given === undefined ? await rememberedCategories(disk, found, own, site) : disk.resolve(given);
  const listed = named ?? own;
  const file = listed === undefined ? undefined : await readCategoryFile(disk, listed, site.locale, limits);
  const losses = new Losses();
  const { units, tags } = await writeUnits(disk, site, losses);
  const categories = file
    ? listedCategories(file, units, disk.sha256, (warning) => warnings.push(warning))
    : madeCategories(units, title, disk.sha256);
  tags.push(...categories.flatMap((unit) => losses.of(unit, (lose) => unitTag(unit, lose)) ?? []));
  warnings.push(...losses.warnings(), ...siteLosses(disk, site));

  const keyed = new Map(units.flatMap(keyedArtifacts).map((each) => [JSON.stringify(each.key), each]));
  const entries = (await inParallel([...keyed.values()], (each) => entryOf(disk, each, site), 2)).flat();
  const counted = entries.map((entry) =>
    file?.stats?.ids.includes(entry.key.id)
      ? { ...entry, properties: new Map([["download.stats", entry.key.id]]) }
      : entry,
  );
  const artifacts = {
    title,
    properties: file?.stats && [["p2.statsURI", file.stats.url] as const],
    parts: artifactTags(counted),
  };
  const content = {
    title,
    properties: named && named !== own ? [[categoriesKey, disk.relative(path, named)] as const] : [],
    parts: [referencesTag(file), listTag("units", tags)],
  };
  // A reader that sees the new units must find their artifacts.
  const files: [string, string | Uint8Array][] = [
    [disk.join(path, "artifacts.jar"), indexJar("artifacts", artifacts, "publish")],
    [disk.join(path, "content.jar"), indexJar("content", content, "publish")],
    [disk.join(path, orderFile), orderText("content", "artifacts", "publish")],
  ];
  return { files, stale: found.others.filter((other) => !files.some(([written]) => written === other)) };
}

async function rememberedCategories(
  disk: Disk,
  { ours }: IndexFiles,
  own: string | undefined,
  site: P2Site,
): Promise<string | undefined> {
  const content = ours.find((path) => disk.basename(path) === "content.jar");
  if (!content || own) return undefined;
  const document = await openIndex(disk, content, "content", site.limits);
  const path = document.property(document.image.root, categoriesKey);
  return path && disk.resolve(site.path, path);
}

async function writeUnits(disk: Disk, site: P2Site, losses: Losses): Promise<{ units: Unit[]; tags: Tag[] }> {
  const all = [...new Map(site.units.toReversed().map((unit) => [unitLabel(unit), unit])).values()].sort(
    compareUnits,
  );
  const isRead = ({ origin }: Unit): boolean =>
    !!origin && isLocal(origin.url) && !/\.xml$/i.test(origin.url);
  const translations = await inParallel(
    all,
    async (unit): Promise<Translations> =>
      isRead(unit) ? readAllTranslations(disk, unit, site.locale, site.limits) : new Map(),
  );
  const tags = all.map((unit, at) =>
    losses.of(unit, (lose) => {
      const path = unit.artifacts
        .map(({ url }) => localPath(disk, url, site))
        .find((each) => each && isAwkward(disk.relative(site.path, each)));
      if (path) throw new Inexpressible(`the file name ${quote(disk.relative(site.path, path))}`);
      return unitTag(unit, lose, translations[at]);
    }),
  );
  return { units: all.filter((_, at) => tags[at]), tags: tags.filter((tag) => tag !== undefined) };
}

/** A mapping rule has no way to escape these. */
function isAwkward(path: string): boolean {
  return /[#?]|\$\{/.test(path);
}

function localPath(disk: Disk, url: string | undefined, { path, address }: P2Site): string | undefined {
  const local = url?.startsWith(address) ? folderUrl(disk, path) + url.slice(address.length) : url;
  return local !== undefined && isLocal(local) ? disk.toPath(local) : undefined;
}

async function entryOf(disk: Disk, { key, copies }: KeyedArtifact, site: P2Site): Promise<ArtifactEntry[]> {
  const [{ url, size, checksums }] = copies;
  const path = localPath(disk, url, site);
  if (path === undefined) return url === undefined ? [] : [{ key, place: url, size, checksums }];
  const place = disk.relative(site.path, path);
  const bytes = site.planned.get(path) ?? (disk.kindAt(path) === "file" ? await disk.read(path) : undefined);
  if (bytes === undefined || typeof bytes === "string") return [{ key, place, size, checksums }];
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-512", bytes as Uint8Array<ArrayBuffer>));
  const sha512 = Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return [
    { key, place, size: bytes.length, checksums: { "sha-512": sha512, "sha-256": disk.sha256(bytes) } },
  ];
}

function siteLosses(disk: Disk, { units, open, path }: P2Site): Warning[] {
  const channels = [...new Set(units.flatMap((unit) => unit.channels))].sort();
  const messages = [
    ...(channels.length > 1
      ? [
          `p2 cannot express channels, so its index mixes ${channels.join(", ")}: publish each one's folder with --p2`,
        ]
      : []),
    ...(open
      ? ["p2 cannot follow pointers to other documents, so its index lacks the units behind them"]
      : []),
  ];
  return messages.map((message) => ({
    code: "lost-in-p2",
    message,
    location: { url: folderUrl(disk, path) },
  }));
}
