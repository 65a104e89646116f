import { WadkitError } from "../../base/error.ts";
import { defaultLimits } from "../../base/limits.ts";
import type { Codec } from "./codec.ts";

/** Bytes that arrive piece by piece, so that a large document need never be in memory whole. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface ExpandOptions {
  /** Names the file in errors. */
  readonly url: string;
  /** The most that one entry or stream may expand to. By default, the limit `expandedBytes`. */
  readonly maxBytes?: number;
  readonly codec?: Codec;
}

/** Passes on a decompressor's output up to the limit, and words its failures as ours. */
export async function* bounded(
  chunks: Chunks,
  what: string,
  options: ExpandOptions,
): AsyncIterable<Uint8Array> {
  let size = 0;
  try {
    for await (const chunk of chunks) {
      size += chunk.length;
      checkExpandedSize(size, what, options);
      yield chunk;
    }
  } catch (cause) {
    throw cause instanceof WadkitError ? cause : damaged(what, options, cause);
  }
}

export function checkExpandedSize(size: number, what: string, options: ExpandOptions): void {
  const { url, maxBytes = defaultLimits.expandedBytes } = options;
  if (size <= maxBytes) return;
  throw new WadkitError("limit", `${what} expands past the limit expandedBytes=${maxBytes}`, { url });
}

export function damaged(what: string, { url }: ExpandOptions, cause?: unknown): WadkitError {
  return new WadkitError("malformed", `${what} is damaged or cut short`, { url }, { cause });
}

/** All the pieces as one. */
export async function collect(chunks: Chunks): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for await (const chunk of chunks) pieces.push(chunk);
  return concatenate(pieces);
}

export function concatenate(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
