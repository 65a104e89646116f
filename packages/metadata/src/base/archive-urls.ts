// A file within a zip has an ordinary URL, so that links, mirrors and credentials work on it as on any other:
//
//     https://example.org/site.zip!/plugins/a.jar
//     https://example.org/download!zip=id%3D7!/plugins/a.jar     where the zip is at /download?id=7

import { parseUrl } from "./urls.ts";

export interface ArchivePlace {
  /** The URL of the zip. */
  readonly archive: string;
  /** With no leading slash. */
  readonly path: string;
}

export function archivePlace(url: string): ArchivePlace | undefined {
  if (!url.includes("!/")) return undefined;
  const found = /^([^?#]*?)(?:(?<=\.zip|\.jar)|!zip(?:=([^!/]*))?)!\/([^?#]*)/i.exec(url);
  if (!found) return undefined;
  const [, file, query, path] = found;
  return { archive: query ? `${file}?${percentDecoded(query)}` : file, path: percentDecoded(path) };
}

/** The URL of the top folder within the zip at a URL. */
export function archiveRoot(archive: string): string {
  const { href, search } = parseUrl(archive);
  const file = href.replace(/[?#].*/s, "");
  if (search) return `${file}!zip=${encodeURIComponent(search.slice(1)).replaceAll("!", "%21")}!/`;
  return /\.(zip|jar)$/i.test(file) ? `${file}!/` : `${file}!zip!/`;
}

/** Our URL for Java's `jar:URL!/path`. Any other stays as it is. */
export function fromJarUrl(url: string): string {
  const [, archive, path = ""] = /^\s*jar:(.*?)(?:!(?:\/(.*))?)?\s*$/is.exec(url) ?? [];
  return archive === undefined ? url : archiveRoot(archive) + path;
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
