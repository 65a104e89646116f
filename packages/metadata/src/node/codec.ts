import type { InflateRaw } from "node:zlib";
import type { Codec } from "../syntax/archive/codec.ts";

/** Below this size, a trip to another thread costs more than the work. It expands to 16 MB at most. */
const smallInput = 16 * 1024;
const chunkSize = 2 ** 20;

/** Inflates with `node:zlib`, on another thread and a few pieces ahead of the reader. */
export const nodeCodec: Codec = {
  async *inflate(deflated: Uint8Array): AsyncIterable<Uint8Array> {
    if (deflated.length <= smallInput) {
      yield zlib().inflateRawSync(deflated);
      return;
    }
    const options = { chunkSize, readableHighWaterMark: 4 * chunkSize };
    const inflater: InflateRaw = zlib().createInflateRaw(options);
    yield* inflater.end(deflated);
  },

  // zlib restarts the sum when it is given no bytes.
  crc32: (bytes, previous) => (bytes.length === 0 ? previous : zlib().crc32(bytes, previous)),
};

/** Loaded on first use, since a plan from the cache inflates nothing. */
function zlib(): typeof import("node:zlib") {
  return process.getBuiltinModule("node:zlib");
}
