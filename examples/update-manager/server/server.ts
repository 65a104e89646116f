import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { type Sources, takeSnapshot } from "./snapshot.ts";

export interface Served {
  readonly url: string;
  close(): void;
}

interface Reply {
  readonly status: number;
  readonly body: Uint8Array | string;
  readonly headers?: Readonly<Record<string, string>>;
}

const types: Readonly<Record<string, string>> = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
};

const usualHeaders = {
  "cache-control": "no-store",
  "content-security-policy":
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; frame-ancestors 'none'",
  "content-type": "text/plain; charset=utf-8",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

/** Serves the page's files and the sources' metadata on loopback. No request ever names a path on disk. */
export async function startServer(sources: Sources, publicFolder: string, port = 0): Promise<Served> {
  const files = new Map(
    readdirSync(publicFolder).map((name) => [name, readFileSync(join(publicFolder, name))]),
  );
  let snapshot = await takeSnapshot(sources);
  let isUsed = false;

  async function answer({ method, url = "/", headers }: IncomingMessage): Promise<Reply> {
    // Another name here is another site, which has pointed its own name at this machine.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? ""))
      return { status: 403, body: "Forbidden" };
    if (method !== "GET" && method !== "HEAD") return { status: 405, body: "Method not allowed" };
    const { pathname, searchParams } = new URL(url, "http://localhost");
    if (pathname === "/session") {
      // To reload the page is to check again.
      if (isUsed) snapshot = await takeSnapshot(sources);
      isUsed = true;
      return {
        status: 200,
        body: JSON.stringify(snapshot.session),
        headers: { "content-type": "application/json" },
      };
    }
    const document = pathname === "/document" && snapshot.documents.get(searchParams.get("url") ?? "");
    if (document) return { status: 200, body: document.bytes, headers: { "document-url": document.url } };
    const name = pathname.slice(1) || "index.html";
    const file = files.get(name);
    if (!file) return { status: 404, body: "Not found" };
    return { status: 200, body: file, headers: { "content-type": types[extname(name)] } };
  }

  const server = createServer(async (request, response) => {
    const reply = await answer(request).catch(
      (error: Error): Reply => ({ status: 500, body: error.message }),
    );
    response.writeHead(reply.status, { ...usualHeaders, ...reply.headers }).end(reply.body);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
