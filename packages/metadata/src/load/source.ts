import { WadkitError } from "../error.ts";
import type { Unit } from "../model/unit.ts";
import type { UpdateDocument } from "../update-xml/read.ts";
import { webPage } from "../xml/document-prolog.ts";
import type { Fetcher } from "./fetcher.ts";
import type { LoadOptions } from "./load-options.ts";

/** What a location turned out to hold: one UPDATE.XML document, or a whole repository of another format. */
export interface Source {
  readonly url: string;
  readonly format: "update-xml" | RepositoryReader["format"];
  readonly units: readonly Unit[];
  readonly document?: UpdateDocument;
}

/** Reads repositories in a format other than UPDATE.XML. */
export interface RepositoryReader {
  readonly format: "p2" | "bundles";
  /** Gives `undefined` if there is none at `url`. */
  read(url: string, fetcher: Fetcher, options: LoadOptions): Promise<readonly Unit[] | undefined>;
}

/** `likelyFolder` says what to try first for a URL that does not show whether it is a folder. */
export type OpenSource = (url: string, likelyFolder: boolean) => Promise<Source>;

type Attempt = () => Promise<Source | undefined>;

const p2File = /\/(p2\.index|(content|compositeContent)\.(xml|jar|xml\.xz))$/i;

/** Makes the function that finds out what is at a URL. However a source is reached, it is read once. */
export function createOpener(
  fetcher: Fetcher,
  readers: readonly RepositoryReader[],
  options: LoadOptions,
): OpenSource {
  const asked = new Map<string, Promise<Source | undefined>>();
  const parsed = new Map<string, Promise<Source>>();
  const repositories = new Map<string, Promise<Source | undefined>>();

  function document(url: string): Promise<Source | undefined> {
    const target = fetcher.mirrored(url);
    return once(asked, target, async () => {
      if (parsed.has(target)) return parsed.get(target);
      const resource = await fetcher.get(url);
      return resource && once(parsed, resource.url, () => parse(resource.bytes, resource.url));
    });
  }

  async function parse(bytes: Uint8Array, url: string): Promise<Source> {
    const { readUpdateXml } = await import("../update-xml/read.ts");
    const read = await readUpdateXml(bytes, url, fetcher.limits);
    for (const warning of read.warnings) fetcher.warn(warning);
    options.onDocument?.(read);
    return { url, format: "update-xml", units: read.units, document: read };
  }

  function repository(url: string): Promise<Source | undefined> {
    return once(repositories, url, async () => {
      for (const { format, read } of readers) {
        const units = await read(url, fetcher, options);
        if (units) return { url: fetcher.mirrored(url), format, units };
      }
      return undefined;
    });
  }

  return async (written, likelyFolder) => {
    const url = written.replace(/#.*/s, "");
    const { pathname, search } = new URL(url);
    const asDocument: Attempt = () => document(url);
    const asRepository: Attempt = () => repository(url);
    if (p2File.test(pathname)) return firstFound(url, [asRepository], "there is no such p2 index");
    if (/\.(xml|atom)$/i.test(pathname)) return firstFound(url, [asDocument], "there is no such document");
    if (search) return firstFound(url, [asDocument, asRepository], "there is no such document", asDocument);
    const folder = url.endsWith("/") ? url : `${url}/`;
    const asFolder: Attempt[] = [() => document(`${folder}UPDATE.XML`), () => repository(folder)];
    const attempts = likelyFolder || url === folder ? [...asFolder, asDocument] : [asDocument, ...asFolder];
    return firstFound(url, attempts, "there is no UPDATE.XML or p2 repository here", asDocument);
  };
}

/**
 * Some servers answer 403 for what they lack, so that is thrown only if nothing else is there. The same
 * goes for a `guess` that a folder's URL is a document, which often brings a listing in HTML.
 */
async function firstFound(
  url: string,
  attempts: readonly Attempt[],
  absence: string,
  guess?: Attempt,
): Promise<Source> {
  let failure: WadkitError | undefined;
  for (const attempt of attempts) {
    try {
      const source = await attempt();
      if (source) return source;
    } catch (error) {
      if (!(error instanceof WadkitError)) throw error;
      if (error.code !== "unauthorized" && !(attempt === guess && error.reason === webPage)) throw error;
      failure ??=
        error.code === "unauthorized"
          ? error
          : new WadkitError(error.code, `${absence}, and ${error.reason}`, error.location);
    }
  }
  throw failure ?? new WadkitError("not-found", absence, { url });
}

function once<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}
