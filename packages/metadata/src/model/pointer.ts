import type { Location } from "../base/error.ts";

/** A cwad's entry that points at another document. */
export interface Pointer extends Heading {
  /** Absolute. */
  readonly url: string;
  readonly summary?: string;
  /** The channels of the units behind it that have none. */
  readonly channels?: readonly string[];
  /** The ids of all the units behind it. Without this the document is always fetched. */
  readonly lists?: readonly string[];
  readonly index?: PointerIndex;
  /** Of the document's bytes, in lower-case hexadecimal. It lets a signature of the cwad cover the document too. */
  readonly sha256?: string;
  /** Where it was read. */
  readonly origin?: Location;
}

/** What else the units behind a pointer may be needed for. */
export interface PointerIndex {
  /** The names of their capabilities, by namespace. A bundle that has a listed id goes without saying. */
  readonly provided: ReadonlyMap<string, readonly string[]>;
  /** The ids that they are updates of. */
  readonly replaced: readonly string[];
}

/** What Atom demands of every feed and entry. */
export interface Heading {
  readonly id?: string;
  readonly title?: string;
  /** An RFC 3339 time in UTC. */
  readonly updated?: string;
  readonly author?: string;
}
