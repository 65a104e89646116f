import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";

export interface TestServer {
  /** With a final slash. */
  readonly url: string;
  readonly requests: IncomingMessage[];
}

/** Serves on loopback until the test ends. `count` is 1 for the first request. */
export async function serve(
  handle: (response: ServerResponse, request: IncomingMessage, count: number) => unknown,
): Promise<TestServer> {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => handle(response, request, requests.push(request)));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, requests };
}

/** Serves a folder's files on loopback until the test ends. */
export function serveFolder(folder) {
  return serve((response, { url }) =>
    readFile(join(folder, decodeURIComponent(url))).then(
      (bytes) => response.end(bytes),
      () => response.writeHead(404).end(),
    ),
  );
}
