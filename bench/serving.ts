import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

export interface Served {
  readonly origin: string;
  /** What has been asked for and sent. Set them to zero to count anew. */
  requests: number;
  bytes: number;
  close(): void;
}

/** Serves a folder on loopback as a real server would: late, with entity tags, and XML compressed. */
export async function serve(folder: string, delay: number): Promise<Served> {
  const files = new Map<string, { etag: string; body: Buffer; isPacked: boolean } | undefined>();
  function prepare(url: string): ReturnType<typeof files.get> {
    try {
      const bytes = readFileSync(join(folder, decodeURIComponent(url)));
      const isPacked = /\.xml$/i.test(url);
      const etag = `"${createHash("sha256").update(bytes).digest("hex")}"`;
      return { etag, body: isPacked ? gzipSync(bytes) : bytes, isPacked };
    } catch {
      return undefined;
    }
  }
  const server = createServer(({ url = "", headers }, response) => {
    served.requests++;
    const key = `${statSync(join(folder, decodeURIComponent(url)), { throwIfNoEntry: false })?.mtimeMs} ${url}`;
    if (!files.has(key)) files.set(key, prepare(url));
    const file = files.get(key);
    setTimeout(() => {
      if (!file) return response.writeHead(404).end();
      if (headers["if-none-match"] === file.etag) return response.writeHead(304).end();
      served.bytes += file.body.length;
      response.writeHead(200, { etag: file.etag, ...(file.isPacked && { "content-encoding": "gzip" }) });
      return response.end(file.body);
    }, delay);
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const served: Served = { origin, requests: 0, bytes: 0, close: () => server.close() };
  return served;
}
