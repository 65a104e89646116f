import { WadkitError } from "../base/error.ts";
import type { Means, ReadOptions } from "../formats/format.ts";
import { repositoryFormats } from "../formats/repository-formats.ts";
import type { UpdateDocument } from "../formats/update-xml/read.ts";
import type { Unit } from "../model/unit.ts";
import { webPage } from "../syntax/xml/document-prolog.ts";
import type { Fetcher } from "./fetcher.ts";
import type { LoadOptions } from "./load-options.ts";

/** What a location turned out to hold: one UPDATE.XML document, or a whole repository of another format. */
export interface Source {
  readonly url: string;
  /** `update-xml`, or the name of another format. */
  readonly format: string;
  readonly units: readonly Unit[];
  readonly document?: UpdateDocument;
}

/** `likelyFolder` says what to try first for a URL that does not show whether it is a folder. */
export type OpenSource = (url: string, likelyFolder: boolean) => Promise<Source>;

type Attempt = () => Promise<Source | undefined>;

/** Makes the function that finds out what is at a URL. However a source is reached, it is read once. */
export function createOpener(
  fetcher: Fetcher,
  means: Means & Pick<ReadOptions, "keepClashes">,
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
    const { readUpdateXml } = await import("../formats/update-xml/read.ts");
    const read = await readUpdateXml(bytes, url, fetcher.limits);
    for (const warning of read.warnings) fetcher.warn(warning);
    options.onDocument?.(read);
    return { url, format: "update-xml", units: read.units, document: read };
  }

  function repository(url: string): Promise<Source | undefined> {
    return once(repositories, url, async () => {
      const { followReferences, onBrokenPointer } = options;
      for (const { name: format, read } of repositoryFormats) {
        const units = await read(url, fetcher, { ...means, followReferences, onBrokenPointer });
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
    const named = repositoryFormats.find(({ index }) => index?.test(pathname));
    if (named) return firstFound(url, [asRepository], `there is no such ${named.name} index`);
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
