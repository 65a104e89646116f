// A transport gives a whole document in memory. An artifact may be larger than that, so it goes straight to a file.

import { createWriteStream } from "node:fs";
import { rm, stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { quote, WadkitError } from "../../base/error.ts";
import { defaultLimits } from "../../base/limits.ts";
import { withoutCredentials } from "../../base/urls.ts";
import { authorizationFor, credentialsIn, parseCredentials } from "../../io/credentials.ts";
import {
  isAbsent,
  statusError,
  TransientError,
  watchingForStall,
  withRetries,
} from "../../io/http-failures.ts";
import type { GetOptions, NodeTransportOptions } from "../../io/transport.ts";
import { createExchange, type Exchange, type Reply } from "./exchange.ts";
import { connectionError, mostRedirects, redirects, redirectTarget } from "./http.ts";

export interface DownloadOptions extends Omit<GetOptions, "maxExpandedBytes"> {
  /** Ask only for what the file lacks. The caller must be able to check the whole. */
  readonly resume: boolean;
}

/** Fetches an `http:` or `https:` URL into a file. */
export type Download = (url: string, path: string, options: DownloadOptions) => Promise<void>;

export function createDownload(settings: NodeTransportOptions): Download {
  const { offline, environment = process.env } = settings;
  const known = [...(settings.credentials ?? []), ...parseCredentials(environment.WAD_CREDENTIALS ?? "")];
  let exchanging: Promise<Exchange> | undefined;

  return async (written, path, options) => {
    const first = withoutCredentials(written);
    if (offline) throw new WadkitError("io", "it has to be downloaded, and we are offline", { url: first });
    exchanging ??= createExchange(environment);
    const exchange = await exchanging;
    const credentials = [...credentialsIn([written]), ...known];

    async function attempt(signal: AbortSignal, heard: () => void): Promise<void> {
      const had = options.resume ? ((await stat(path).catch(() => undefined))?.size ?? 0) : 0;
      let url = new URL(first);
      for (let step = 0; step <= mostRedirects; step++) {
        const authorization = authorizationFor(url, credentials);
        const headers = {
          "user-agent": "wadkit",
          "accept-encoding": "identity",
          ...(authorization && { authorization }),
          ...(had > 0 && { range: `bytes=${had}-` }),
        };
        const reply = await exchange(url, headers, signal);
        const { status, header, body } = reply;
        heard();
        const continues = status === 206 && header("content-range")?.startsWith(`bytes ${had}-`);
        if (continues || status === 200 || status === 203)
          return save(reply, { url: url.href, path, from: continues ? had : 0, heard }, options);
        body.destroy();
        if (had > 0 && (status === 206 || status === 416)) {
          await rm(path);
          throw new TransientError("the server cannot send the rest of the file", url.href, { wait: 0 });
        }
        if (isAbsent(status)) throw new WadkitError("not-found", "not found", { url: url.href });
        if (!redirects.includes(status))
          throw statusError(status, url.href, header("retry-after"), authorization !== undefined);
        url = redirectTarget(url, header("location"));
      }
      throw new WadkitError("io", `the server redirects more than ${mostRedirects} times`, { url: first });
    }

    const watch = { signal: options.signal, seconds: options.stallSeconds ?? defaultLimits.stallSeconds };
    const fail = (error: NodeJS.ErrnoException): never => {
      const isOfDisk = error.path !== undefined || error.code === "ENOSPC";
      throw error instanceof WadkitError || isOfDisk ? error : connectionError(error, first);
    };
    await withRetries(
      () => watchingForStall(first, watch, (signal, heard) => attempt(signal, heard).catch(fail)),
      options.signal,
    );
  };
}

async function save(
  { header, body }: Reply,
  { url, path, from, heard }: { url: string; path: string; from: number; heard: () => void },
  { maxBytes = Number.POSITIVE_INFINITY, onProgress }: DownloadOptions,
): Promise<void> {
  const encoding = header("content-encoding")?.trim().toLowerCase() || "identity";
  if (!/^(?:identity|(?:x-)?gzip)$/.test(encoding)) {
    body.destroy();
    const reason = `the server used the encoding ${quote(encoding)}, which we did not ask for`;
    throw new WadkitError("unsupported", reason, { url });
  }
  async function* counted(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    let size = from;
    for await (const chunk of chunks) {
      heard();
      size += chunk.length;
      if (size > maxBytes)
        throw new WadkitError("corrupt", "it is far larger than its metadata says", { url });
      onProgress?.(size, undefined);
      yield chunk;
    }
  }
  const file = createWriteStream(path, { flags: from > 0 ? "a" : "w" });
  await (encoding === "identity"
    ? pipeline(body, counted, file)
    : pipeline(body, createGunzip(), counted, file));
}
