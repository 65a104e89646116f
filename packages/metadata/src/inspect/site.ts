// The documents of a load as a graph, and their names within it.
import { formatLocation } from "../base/error.ts";
import { relativeUrl } from "../base/urls.ts";
import type { Source } from "../load/source.ts";
import type { Pointer } from "../model/pointer.ts";

/** The links by which a source offers more units. */
export function linksOf({ document }: Source): Pointer[] {
  return document ? [...document.pages, ...document.pointers] : [];
}

/** These sources and all that their links lead to, short of those in `except`. */
export function sourcesBehind(
  starts: readonly Source[],
  sources: ReadonlyMap<string, Source>,
  except: readonly Source[] = [],
): Set<Source> {
  const reached = new Set(starts);
  for (const source of reached) {
    for (const { url } of linksOf(source)) {
      const next = sources.get(url);
      if (next && !except.includes(next)) reached.add(next);
    }
  }
  return reached;
}

/** Names a file by its path from the repository's top, which is the same wherever that is checked out. */
export type Namer = (url: string) => string;

export function createNamer(tops: readonly Source[]): Namer {
  return (url) => {
    const links = tops.map((top) => relativeUrl(url, top.url)).filter((link) => link !== url);
    const [shortest] = links.sort((a, b) => a.length - b.length);
    return shortest === undefined ? formatLocation({ url }) : decoded(shortest);
  };
}

/** The last part of a URL's path. */
export function fileName(url: string): string {
  return decoded(/([^/]*)\/?$/.exec(new URL(url).pathname)?.[1] ?? "");
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
