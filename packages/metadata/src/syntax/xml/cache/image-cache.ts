import type { ImageParts } from "../scanner/image.ts";

/** An index that was scanned and found well formed. */
export interface CheckedImage {
  readonly parts: ImageParts;
  /** The positions of the units to warn about, which would otherwise take a look at every unit. */
  readonly flagged: readonly number[];
}

/** Remembers what came of reading a file, by the file's content. */
export interface ImageCache {
  /**
   * What `make` gave before for the same `source` and `variant`, or else what it gives now.
   * It fails only if `make` does.
   */
  through(source: Uint8Array, variant: string, make: () => Promise<CheckedImage>): Promise<CheckedImage>;
}
