/** A document's bytes, and the URL where they were found after any redirects. */
export interface Resource {
  readonly url: string;
  readonly bytes: Uint8Array;
}

export interface GetOptions {
  readonly signal?: AbortSignal;
  /** Past this size the transport should give up, with the error coded `limit`. */
  readonly maxBytes?: number;
}

/** All that loading needs of the outside world. Wrap one to add authentication or caching. */
export interface Transport {
  /** Resolves to `undefined` if there is no such document, and rejects on any other failure. */
  get(url: string, options?: GetOptions): Promise<Resource | undefined>;
}
