import { WadkitError } from "../base/error.ts";
import { isUrl, parseUrl } from "../base/urls.ts";
import type { Disk } from "../io/disk.ts";
import { type Host, loadWith } from "./load.ts";
import type { LoadOptions, Repositories } from "./load-options.ts";

/** A host that has a disk, and so takes paths as well as URLs. */
export interface LocalHost extends Host {
  readonly disk: Disk;
}

/** Reads repositories by path or URL. */
export async function loadLocal(
  host: LocalHost,
  locations: readonly string[],
  options: LoadOptions,
): Promise<Repositories> {
  const urls = locations.map((location) => toUrl(host.disk, location));
  return (await loadWith(host, urls, withMirrorUrls(host.disk, options))).repositories;
}

export function withMirrorUrls<Options extends LoadOptions>(disk: Disk, options: Options): Options {
  const mirrors = options.mirrors?.map(({ from, to }) => ({
    from: toPrefix(disk, from),
    to: toPrefix(disk, to),
  }));
  return { ...options, mirrors };
}

/** The URL of a location that is given as a path or a URL. */
export function toUrl(disk: Disk, location: string): string {
  if (isUrl(location)) return parseUrl(location).href;
  if (location === "") throw new WadkitError("usage", "a repository's location may not be empty");
  const href = disk.toUrl(location);
  return disk.kindAt(location) === "folder" && !href.endsWith("/") ? `${href}/` : href;
}

/** A prefix need not be a whole URL: `http://` is one. */
function toPrefix(disk: Disk, location: string): string {
  return isUrl(location) ? location.trim() : toUrl(disk, location);
}
