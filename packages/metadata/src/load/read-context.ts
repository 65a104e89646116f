import type { Warning } from "../error.ts";
import type { Limits } from "../limits.ts";
import type { Resource } from "./transport.ts";

/** What the loader lends to the reader of a format that spans several documents. */
export interface ReadContext {
  /**
   * Fetches a document through the mirrors and within the limits, or gives `undefined` if there is none.
   * `referrer` is the document that named it: a remote one may not name a local file.
   */
  get(url: string, referrer?: string): Promise<Resource | undefined>;
  warn(warning: Warning): void;
  readonly limits: Limits;
  /** The language for names and descriptions, such as `de_CH`. */
  readonly locale?: string;
  readonly signal?: AbortSignal;
}
