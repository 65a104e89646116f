// A kit's locations are joined as text, base before name, so a leading slash does not mean the root.

import { isAbsolute, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { defaultLimits, type Limits, type Resource, type Transport } from "@wadkit/metadata";
import { isUrl, parseUrl, refuseLocalFile } from "@wadkit/metadata/internal";

/** The properties that say where kits are. */
export const settingNames = {
  scriptBase: "mbs.script.base",
  bundlesBase: "mbs.bundles.base",
  list: "mbs.kitlist.url",
  folders: "mbs.kitlist.dirs",
  startup: "mbs.kitman.startup",
} as const;

/** What finding and reading kits needs. */
export interface KitSources {
  /** The installation's folder. */
  readonly folder: string;
  readonly settings: Readonly<Partial<Record<keyof typeof settingNames, string>>>;
  readonly transport: Transport;
  readonly limits?: Partial<Limits>;
  readonly signal?: AbortSignal;
}

/** A URL, or a path from the working folder, as a URL. */
export function toUrl(location: string, from = "."): string {
  return isUrl(location) ? parseUrl(location).href : pathToFileURL(resolve(from, location)).href;
}

export function asFolder(url: string): string {
  return url.endsWith("/") ? url : `${url}/`;
}

/** The URLs that a location below a base may mean: as a file's name, and then as it would be in a link. */
export function below(base: string, location: string): string[] {
  const path = location.replaceAll("\\", "/");
  if (isUrl(path)) return [parseUrl(path).href];
  if (/^[a-z]:\//i.test(path)) return [parseUrl(`file:///${path}`).href];
  const name = path.replace(/^\/+/, "");
  return [
    ...new Set(
      [name.replace(/[%#?]/g, encodeURIComponent), name].map(
        (link) => parseUrl(`./${link}`, asFolder(base)).href,
      ),
    ),
  ];
}

/** Where a script or list that the user names may be: below the script base, or by its own path. */
export function placesOf(location: string, { folder, settings: { scriptBase } }: KitSources): string[] {
  const based = scriptBase === undefined ? [] : below(scriptBase, location);
  return [...based, toUrl(location), ...(isAbsolute(location) ? [] : [toUrl(location, folder)])];
}

/** The first of the URLs that is there. `referrer` is the document that named them, if one did. */
export async function fetchFirst(
  urls: readonly string[],
  { transport, signal, limits }: KitSources,
  referrer?: string,
): Promise<(Resource & { readonly asked: string }) | undefined> {
  const maxBytes = limits?.documentBytes ?? defaultLimits.documentBytes;
  for (const asked of new Set(urls)) {
    if (referrer !== undefined) refuseLocalFile(asked, referrer);
    const resource = await transport.get(asked, { signal, maxBytes });
    if (resource) return { ...resource, asked };
  }
  return undefined;
}
