import { throwIfAborted, WadkitError } from "../../error.ts";
import type { Credential } from "../../load/credentials.ts";
import type { GetOptions, Resource, Transport } from "../../load/transport.ts";
import { parseUrl } from "../../load/urls.ts";
import { getFile } from "./file.ts";

/** How the Node transport reaches servers. */
export interface NodeTransportOptions {
  /** The folder for copies of what is fetched. Each is checked with its server before it is used. */
  readonly cache?: string;
  /** Use those copies unchecked, and never the network. */
  readonly offline?: boolean;
  readonly credentials?: readonly Credential[];
  /** Holds `HTTP_PROXY`, `HTTPS_PROXY`, `NO_PROXY` and `WAD_CREDENTIALS`. By default, `process.env`. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
}

/** Reads `file:`, `http:` and `https:` URLs, with redirects, retries, proxies and credentials. */
export function createNodeTransport(settings: NodeTransportOptions = {}): Transport {
  let http: Promise<Transport> | undefined;
  return {
    async get(written: string, options: GetOptions = {}): Promise<Resource | undefined> {
      throwIfAborted(options.signal);
      const url = parseUrl(written);
      if (url.protocol === "file:") return getFile(url, options);
      if (url.protocol !== "http:" && url.protocol !== "https:") {
        throw new WadkitError("unsupported", "only file, http and https URLs can be read", { url: url.href });
      }
      http ??= import("./http.ts").then(({ createHttpTransport }) => createHttpTransport(settings));
      return (await http).get(url.href, options);
    },
  };
}
