import { rm } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";

import { formatLocation, quote, throwIfAborted, WadkitError, type Warning } from "../../error.ts";
import { defaultLimits } from "../../limits.ts";
import { withoutCredentials } from "../../load/urls.ts";
import type { Unit } from "../../model/unit.ts";
import { releaseFeedName, writeReleaseFeed } from "../../publish/release-feed.ts";
import { completeWithin } from "../../publish/site-units.ts";
import { cwadName, placeUnit } from "../../publish/stamp.ts";
import { writeCwad, writeUnit } from "../../update-xml/write.ts";
import { failingAt, folderUrl, readIfPresent, replaceFile } from "../files.ts";
import { type Draft, draftFolder } from "./draft.ts";
import { type BundleOptions, deriveFrom, readSite } from "./read-bundles.ts";
import { isUnpacked } from "./scan.ts";

/** How to describe bundles to clients. */
export interface DeriveOptions extends Omit<BundleOptions, "installed" | "keepClashes"> {
  /** The channel of the units that name none. A folder keeps its channel until it is given another, or `false`. */
  readonly channel?: string | false;
  /** The URL that the folder will be served at. Without it, all links are relative. */
  readonly baseUrl?: string;
}

/** How to publish a folder. */
export interface PublishOptions extends DeriveOptions {
  /** The site's name. It is kept until another is given. */
  readonly title?: string;
  /** Fail, and write nothing, if any file would be skipped. */
  readonly strict?: boolean;
}

/** What writing a site did. */
export interface Publication {
  readonly units: readonly Unit[];
  /** The paths of the files whose content changed. */
  readonly written: readonly string[];
  /** The paths of the files that an earlier run wrote, and that nothing needs now. */
  readonly removed: readonly string[];
  readonly warnings: readonly Warning[];
}

/** One UPDATE.XML document. */
export interface Composed {
  readonly text: string;
  readonly warnings: readonly Warning[];
}

/** Makes a folder of bundles and features, with its subfolders, an update site. */
export async function publishFolder(path: string, options: PublishOptions = {}): Promise<Publication> {
  const root = resolve(path);
  if (await isUnpacked(root)) {
    const reason = "this is itself a bundle or feature: publish the folder that holds it";
    throw new WadkitError("usage", reason, { url: folderUrl(root) });
  }
  const [rootUrl, base] = [folderUrl(root), addressOf(root, options)];
  const limits = { ...defaultLimits, ...options.limits };
  const { folders, warnings } = await readSite(root, options);
  const drafts = new Map<string, Draft>();
  const files = new Map<string, string | Uint8Array>();
  for (const folder of folders) {
    const name = relative(root, folder.path).replaceAll(sep, "/");
    const address = base + folderUrl(folder.path).slice(rootUrl.length);
    const subfolders = folder.subfolders.flatMap((subfolder) => drafts.get(subfolder) ?? []);
    const title = name === "" ? options.title : undefined;
    const draft = await draftFolder(folder, {
      address,
      name,
      title,
      channel: options.channel,
      subfolders,
      limits,
      warnings,
    });
    drafts.set(folder.path, draft);
    for (const file of draft.files) files.set(...file);
    const feed = join(folder.path, releaseFeedName);
    // A subfolder has a feed only if it has been published as a site of its own.
    if (draft.cwad && (name === "" || (await readIfPresent(feed)))) {
      const { id, title, author, offering } = draft.cwad;
      files.set(
        feed,
        await writeReleaseFeed({
          site: id,
          title,
          author,
          folder: folderUrl(folder.path),
          address,
          units: offering.units,
        }),
      );
    }
  }
  if (options.strict) refuseSkipped(warnings);
  const stale = [...drafts.values()].flatMap((draft) => draft.stale);
  const units = [...drafts.values()].flatMap((draft) => draft.units);
  return { units, warnings, ...(await writeSite(files, stale, options.signal)) };
}

/**
 * The UPDATE.XML of one bundle, with links as if it lay beside the bundle. Where there are several units, as
 * for a feature, it is a cwad of them all.
 */
export async function deriveDocument(path: string, options: DeriveOptions = {}): Promise<Composed> {
  const warnings: Warning[] = [];
  const derived = await deriveFrom(resolve(path), options, (warning) => warnings.push(warning));
  const parent = dirname(resolve(path));
  const place = {
    folder: folderUrl(parent),
    address: addressOf(parent, options),
    channel: options.channel || undefined,
  };
  const units = completeWithin([])(derived).map((unit) => placeUnit(unit, place));
  const relativeTo = place.folder + cwadName;
  const title = units[0].details.name ?? units[0].id;
  return {
    text:
      units.length > 1 ? writeCwad({ title, units }, { relativeTo }) : writeUnit(units[0], { relativeTo }),
    warnings,
  };
}

/** Writes in order and removes last, so that no document ever links to a file that is not there. */
export async function writeSite(
  files: ReadonlyMap<string, string | Uint8Array>,
  stale: readonly string[],
  signal: AbortSignal | undefined,
): Promise<Pick<Publication, "written" | "removed">> {
  const [written, removed]: string[][] = [[], []];
  for (const [path, content] of files) {
    throwIfAborted(signal);
    if (await replaceFile(path, content)) written.push(path);
  }
  for (const path of stale) {
    await rm(path).then(
      () => removed.push(path),
      (cause) => cause.code === "ENOENT" || failingAt(path)(cause),
    );
  }
  return { written, removed };
}

function addressOf(folder: string, { baseUrl }: DeriveOptions): string {
  if (baseUrl === undefined) return folderUrl(folder);
  const written = withoutCredentials(baseUrl.trim());
  if (!/^(?:https?|file):\/\/[^?#]*$/i.test(written) || !URL.canParse(written)) {
    throw new WadkitError(
      "usage",
      `${quote(written)} is not the URL of a folder, such as https://example.org/updates/`,
    );
  }
  return new URL(written).href.replace(/\/?(?:UPDATE\.XML)?$/, "/");
}

function refuseSkipped(warnings: readonly Warning[]): void {
  const lines = warnings
    .filter(({ code }) => code === "skipped")
    .map(({ message, location }) => `\n  ${location && formatLocation(location)}: ${message}`);
  if (lines.length > 0)
    throw new WadkitError(
      "malformed",
      `nothing was published, because not every file can be:${lines.join("")}`,
    );
}
