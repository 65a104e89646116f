import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { serve } from "../../../metadata/src/node/transport/testing/server.ts";

/** Serves a folder's files on loopback until the test ends. */
export function serveFolder(folder) {
  return serve((response, { url }) =>
    readFile(join(folder, decodeURIComponent(url))).then(
      (bytes) => response.end(bytes),
      () => response.writeHead(404).end(),
    ),
  );
}
