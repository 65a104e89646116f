import { WadkitError } from "../base/error.ts";
import { defaultLimits } from "../base/limits.ts";
import { parseUrl, withoutCredentials } from "../base/urls.ts";
import { readBody } from "./body.ts";
import { authorizationFor, type Credential, credentialsIn } from "./credentials.ts";
import { isAbsent, statusError, TransientError, watchingForStall, withRetries } from "./http-failures.ts";
import { partOf, rangeHeader } from "./ranges.ts";
import type { GetOptions, Resource, Transport } from "./transport.ts";

/** Fetches with the platform's `fetch`, which sees to caching and keeps credentials within their origin. */
export function createFetchTransport({
  credentials = [],
}: {
  readonly credentials?: readonly Credential[];
} = {}): Transport {
  return {
    async get(written: string, options: GetOptions = {}): Promise<Resource | undefined> {
      const url = withoutCredentials(parseUrl(written).href);
      if (!/^https?:/.test(url))
        throw new WadkitError("unsupported", "only http and https can be fetched here", { url });
      const authorization = authorizationFor(new URL(url), [...credentialsIn([written]), ...credentials]);
      const { signal, stallSeconds: seconds = defaultLimits.stallSeconds } = options;
      const attempt = (): Promise<Resource | undefined> =>
        watchingForStall(url, { signal, seconds }, (own, heard) =>
          fetchOnce(url, authorization, { ...options, signal: own }, heard),
        );
      return withRetries(attempt, signal);
    },
  };
}

async function fetchOnce(
  url: string,
  authorization: string | undefined,
  options: GetOptions,
  heard: () => void,
): Promise<Resource | undefined> {
  try {
    const headers: Record<string, string> = authorization ? { authorization } : {};
    // In a browser, a range from the end needs a preflight that few servers answer.
    if (options.range && !("document" in globalThis || "importScripts" in globalThis))
      headers.range = rangeHeader(options.range);
    const response = await fetch(url, { headers, signal: options.signal, cache: "no-cache" });
    const partial = response.status === 206 ? partOf(response.headers.get("content-range")) : undefined;
    if (response.status === 200 || partial) {
      const bytes = await readBody(chunksOf(response), { url, total: undefined, heard }, options);
      return { url: response.url || url, bytes, ...(partial && { partial }) };
    }
    await response.body?.cancel();
    if (isAbsent(response.status)) return undefined;
    throw statusError(
      response.status,
      url,
      response.headers.get("retry-after") ?? undefined,
      authorization !== undefined,
    );
  } catch (error) {
    // The platform's message is left out, since it may quote a header.
    throw error instanceof WadkitError
      ? error
      : new TransientError("the connection failed, or the browser forbade it", url);
  }
}

/** Not every browser can iterate over a stream. */
async function* chunksOf({ body }: Response): AsyncIterable<Uint8Array> {
  if (!body) return;
  const reader = body.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel();
  }
}
