import type { Credential } from "./credentials.ts";

/** A document's bytes, and the URL where they were found after any redirects. */
export interface Resource {
  readonly url: string;
  readonly bytes: Uint8Array;
  /** Present if `bytes` are only the range that was asked for: where they start, and the size of the whole. */
  readonly partial?: { readonly start: number; readonly total: number };
}

/** What a transport is told about one request. */
export interface GetOptions {
  readonly signal?: AbortSignal;
  /** Past this size the transport should give up, with the error coded `limit`. */
  readonly maxBytes?: number;
  /** The same, for what a compressed response expands to. */
  readonly maxExpandedBytes?: number;
  /** Only these bytes are needed, up to but not including `end`. A transport may give the whole instead. */
  readonly range?: { readonly start: number; readonly end?: number } | { readonly last: number };
  /** What the document's SHA-256 is said to be. A copy that has it need not be checked with the server. */
  readonly sha256?: string;
  /** How long a server may send nothing before the attempt is given up. */
  readonly stallSeconds?: number;
  /** Told how many bytes have come so far, and of how many if that is known. A retry starts again from 0. */
  readonly onProgress?: (bytes: number, total: number | undefined) => void;
}

/** All that loading needs of the outside world. Wrap one to add authentication or caching. */
export interface Transport {
  /** Resolves to `undefined` if there is no such document, and rejects on any other failure. */
  get(url: string, options?: GetOptions): Promise<Resource | undefined>;
}

/** How the Node transport reaches servers. */
export interface NodeTransportOptions {
  /** The folder for copies of what is fetched. Each is checked with its server, or against a checksum, before it is used. */
  readonly cache?: string;
  /** Use those copies unchecked, and never the network. */
  readonly offline?: boolean;
  readonly credentials?: readonly Credential[];
  /** Holds `HTTP_PROXY`, `HTTPS_PROXY`, `NO_PROXY` and `WAD_CREDENTIALS`. By default, `process.env`. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
}
