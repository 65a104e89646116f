import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { WadkitError } from "../error.ts";
import type { Inspection, InspectionHost, InspectOptions } from "../inspect/inspection.ts";
import { type Host, loadWith, p2Reader } from "../load/load.ts";
import type { LoadOptions, Repositories } from "../load/load-options.ts";
import { isUrl, parseUrl } from "../load/urls.ts";
import type { Installation } from "../model/installation.ts";
import type { UpdateDocument } from "../update-xml/read.ts";
import { indexOptions } from "./image-cache.ts";
import { folderReader } from "./publish/folder-reader.ts";
import type { BundleOptions } from "./publish/read-bundles.ts";
import { createNodeTransport, type NodeTransportOptions } from "./transport/transport.ts";

/** The options of loading, and of the transport that is made unless one is given. */
export interface NodeLoadOptions extends LoadOptions, NodeTransportOptions {}

/**
 * Reads repositories by path or URL: UPDATE.XML documents, folders that hold one, p2 repositories and
 * folders of JARs. It rejects if a part that is needed cannot be read, and never requests an artifact.
 */
export async function loadRepositories(
  locations: readonly string[],
  options: NodeLoadOptions = {},
): Promise<Repositories> {
  return (await loadWith(nodeHost(options), locations.map(toUrl), withMirrorUrls(options))).repositories;
}

/**
 * Reads repositories by path or URL in order to validate them. Faults in their documents, such as a broken
 * pointer, are findings. It rejects only if a location itself cannot be read.
 */
export async function inspectRepositories(
  locations: readonly string[],
  options: InspectOptions & NodeTransportOptions = {},
): Promise<Inspection> {
  const { inspectWith } = await import("../inspect/inspect.ts");
  const host: InspectionHost = {
    ...nodeHost(options, { keepClashes: true }),
    artifactTransport: options.transport ?? createNodeTransport({ ...options, cache: undefined }),
    async digest(algorithm, bytes) {
      const { createHash } = await import("node:crypto");
      return createHash(algorithm.replace("-", "")).update(bytes).digest("hex");
    },
  };
  return inspectWith(host, locations.map(toUrl), withMirrorUrls(options));
}

function nodeHost(options: NodeLoadOptions, bundleOptions?: BundleOptions): Host {
  return {
    transport: options.transport ?? createNodeTransport(options),
    readers: [p2Reader(indexOptions(options)), folderReader(bundleOptions)],
  };
}

function withMirrorUrls<Options extends LoadOptions>(options: Options): Options {
  const mirrors = options.mirrors?.map(({ from, to }) => ({ from: toPrefix(from), to: toPrefix(to) }));
  return { ...options, mirrors };
}

/** Reads a cwad of what is installed, by path or URL, with all that it points at. */
export async function loadInstalledCwad(
  location: string,
  options: NodeLoadOptions = {},
): Promise<Installation> {
  const documents: UpdateDocument[] = [];
  const { toInstallation } = await import("../update-xml/read.ts");
  const { units } = await loadRepositories([location], {
    ...options,
    needed: undefined,
    followHints: false,
    onDocument: (document) => documents.push(document),
  });
  if (documents.length > 0) return toInstallation(documents[0], units);
  throw new WadkitError("not-found", "there is no cwad here", { url: toUrl(location) });
}

/** The URL of a location that is given as a path or a URL. */
export function toUrl(location: string): string {
  if (isUrl(location)) return parseUrl(location).href;
  if (location === "") throw new WadkitError("usage", "a repository's location may not be empty");
  const { href } = pathToFileURL(location);
  return isFolder(location) && !href.endsWith("/") ? `${href}/` : href;
}

/** A prefix need not be a whole URL: `http://` is one. */
function toPrefix(location: string): string {
  return isUrl(location) ? location.trim() : toUrl(location);
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
