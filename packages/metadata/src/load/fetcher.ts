import { locating, throwIfAborted, WadkitError, type Warning } from "../base/error.ts";
import { checkDocumentCount, defaultLimits, type Limits } from "../base/limits.ts";
import { createQueue } from "../base/parallel.ts";
import { parseUrl, refuseLocalFile, withoutCredentials } from "../base/urls.ts";
import type { ReadContext } from "../formats/format.ts";
import { checkSize } from "../io/body.ts";
import { createRewriter } from "../io/mirrors.ts";
import type { Resource, Transport } from "../io/transport.ts";
import type { LoadOptions } from "./load-options.ts";

/** One load's way to the outside, and its record of what came back. */
export interface Fetcher extends ReadContext {
  readonly fetched: ReadonlySet<string>;
  readonly warnings: readonly Warning[];
  readonly passedOver: ReadonlySet<string>;
}

const documentsAtOnce = 16;

/**
 * Credentials in `locations` and in mirrors are put back only into the URLs that go to the transport,
 * and only for their own origin. No reader ever sees them, so they cannot reach a unit or a message.
 */
export function createFetcher(
  transport: Transport,
  locations: readonly string[],
  options: LoadOptions,
): Fetcher {
  const { mirrors = [], locale, signal, onProgress } = options;
  const stated = Object.entries(options.limits ?? {}).filter(([, value]) => value !== undefined);
  const limits: Limits = { ...defaultLimits, ...Object.fromEntries(stated) };
  const mirrored = createRewriter(
    mirrors.map(({ from, to }) => ({ from: withoutCredentials(from), to: withoutCredentials(to) })),
  );
  const signedIn = [...locations, ...mirrors.map(({ to }) => to)]
    .filter((url) => url !== withoutCredentials(url))
    .map((url) => parseUrl(url));
  const inTurn = createQueue(documentsAtOnce);
  const fetched = new Set<string>();
  const warnings: Warning[] = [];
  const passedOver = new Set<string>();
  let bytes = 0;

  function withCredentials(target: string): string {
    const url = new URL(target);
    const { username = "", password = "" } = signedIn.find(({ origin }) => origin === url.origin) ?? {};
    return Object.assign(url, { username, password }).href;
  }

  async function fetchOne(url: string): Promise<Resource | undefined> {
    throwIfAborted(signal);
    let counted = 0;
    const count = (received: number): void => {
      bytes += received - counted;
      counted = received;
      onProgress?.({ documents: fetched.size, bytes, url });
    };
    const { documentBytes: maxBytes, expandedBytes: maxExpandedBytes, stallSeconds } = limits;
    const resource = await transport
      .get(withCredentials(url), { signal, maxBytes, maxExpandedBytes, stallSeconds, onProgress: count })
      .catch((cause: unknown) => {
        throwIfAborted(signal);
        if (cause instanceof WadkitError) throw cause;
        const reason = String(cause instanceof Error ? cause.message : cause).replace(/\/\/[^\s/]*@/g, "//");
        throw new WadkitError("io", reason, { url }, { cause });
      });
    if (!resource) return undefined;
    locating({ url }, () => refuseLocalFile(resource.url, url));
    // A transport that reported no progress may not have looked at the size either.
    if (counted === 0) checkSize(resource.bytes.length, url, { maxBytes });
    fetched.add(withoutCredentials(resource.url));
    checkDocumentCount(fetched.size, limits, url);
    count(counted || resource.bytes.length);
    return { ...resource, url: withoutCredentials(resource.url) };
  }

  return {
    async get(written: string, referrer?: string): Promise<Resource | undefined> {
      const url = withoutCredentials(parseUrl(written).href);
      if (referrer !== undefined) locating({ url: referrer }, () => refuseLocalFile(url, referrer));
      return inTurn(() => fetchOne(parseUrl(mirrored(url)).href));
    },
    warn: (warning) => void warnings.push(warning),
    passOver: (url) => void passedOver.add(withoutCredentials(url)),
    passedOver,
    mirrored,
    limits,
    locale,
    signal,
    fetched,
    warnings,
  };
}
