// Loading as a browser does it. The loader itself is imported when it is first called.
import { fromJarUrl } from "../base/archive-urls.ts";
import { parseUrl } from "../base/urls.ts";
import { createFetchTransport } from "../io/fetch-transport.ts";
import type { Host } from "./load.ts";
import { checkLoadArguments, type LoadOptions, type Repositories } from "./load-options.ts";

/**
 * Reads repositories by URL: UPDATE.XML documents, folders that hold one, and p2 repositories.
 * It rejects if a part that is needed cannot be read, and never requests an artifact.
 */
export async function loadRepositories(
  locations: readonly string[],
  options: LoadOptions = {},
): Promise<Repositories> {
  checkLoadArguments(locations, options);
  const urls = locations.map(absolute);
  const { loadWith } = await import("./load.ts");
  return (await loadWith(portableHost(options), urls, options)).repositories;
}

export function absolute(location: string): string {
  return parseUrl(fromJarUrl(location), globalThis.location?.href).href;
}

export function portableHost({ transport = createFetchTransport() }: LoadOptions): Host {
  return { transport };
}
