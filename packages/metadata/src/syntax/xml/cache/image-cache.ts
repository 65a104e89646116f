import type { ImageParts } from "../scanner/image.ts";

/** Named arrays of numbers, whose meaning is up to the format. */
export type Numbers<T> = { readonly [Name in keyof T]: Int32Array };

/** A document that was scanned and found well formed, with what its format compiled from it. */
export interface CompiledImage<Compiled extends Numbers<Compiled>> {
  readonly parts: ImageParts;
  readonly compiled: Compiled;
}

/** Remembers what came of reading a file, by the file's content. */
export interface ImageCache {
  /**
   * What `make` gave before for the same `source` and `variant`, or else what it gives now.
   * It fails only if `make` does.
   */
  through<Compiled extends Numbers<Compiled>>(
    source: Uint8Array,
    variant: string,
    make: () => Promise<CompiledImage<Compiled>>,
  ): Promise<CompiledImage<Compiled>>;
}
