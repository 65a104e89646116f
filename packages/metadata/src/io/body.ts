import { WadkitError } from "../base/error.ts";
import { concatenate } from "../syntax/archive/expansion.ts";
import type { GetOptions } from "./transport.ts";

/** Throws the error coded `limit` for a document that is too large. */
export function checkSize(
  size: number,
  url: string,
  { maxBytes = Number.POSITIVE_INFINITY }: GetOptions,
): void {
  if (size > maxBytes)
    throw new WadkitError("limit", `the document is past the limit documentBytes=${maxBytes}`, { url });
}

/** Gathers a response's body within the limit, and reports its progress. */
export async function readBody(
  chunks: AsyncIterable<Uint8Array>,
  { url, total, heard }: { url: string; total: number | undefined; heard: () => void },
  options: GetOptions,
): Promise<Uint8Array> {
  checkSize(total ?? 0, url, options);
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    heard();
    size += chunk.length;
    checkSize(size, url, options);
    pieces.push(chunk);
    options.onProgress?.(size, total);
  }
  return concatenate(pieces);
}
