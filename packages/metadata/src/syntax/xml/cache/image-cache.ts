import type { ImageParts } from "../scanner/image.ts";

/** A smaller file is quicker to read again. */
export const worthCaching = 8 * 1024;

/** Named arrays of numbers, whose meaning is up to the format. */
export type Numbers<T> = { readonly [Name in keyof T]: Int32Array };

/** A document that was scanned and found well formed, with what its format compiled from it. */
export interface CompiledImage<Compiled extends Numbers<Compiled>> {
  readonly parts: ImageParts;
  readonly compiled: Compiled;
}

/** What something is made from. Where its digest is known, its bytes are read only if the cache lacks the result. */
export interface CacheSource {
  readonly bytes: Uint8Array;
  readonly known?: { readonly sha256: string };
}

/** Remembers what came of reading a file, by the file's content. */
export interface ImageCache {
  /**
   * What `make` gave before for the same `source` and `variant`, or else what it gives now.
   * It fails only if `make` does.
   */
  through<Compiled extends Numbers<Compiled>>(
    source: CacheSource,
    variant: string,
    make: () => Promise<CompiledImage<Compiled>>,
  ): Promise<CompiledImage<Compiled>>;
}
