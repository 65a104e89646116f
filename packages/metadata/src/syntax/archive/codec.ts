/** The two computations behind zip and gzip, which Node does many times faster than portable code. */
export interface Codec {
  /** Expands a raw deflate stream piece by piece, so that a reader can stop at a limit. */
  inflate(deflated: Uint8Array): AsyncIterable<Uint8Array>;
  /** Continues the CRC-32 `previous`, which starts at 0. */
  crc32(bytes: Uint8Array, previous: number): number;
}

/** Deflate expands about a thousandfold at most, so no piece is larger than about 16 MB. */
const inputStep = 16 * 1024;

let crcTable: Int32Array | undefined;

/** Runs anywhere. */
export const portableCodec: Codec = {
  async *inflate(deflated: Uint8Array): AsyncIterable<Uint8Array> {
    const { Inflate } = await import("fflate");
    const pieces: Uint8Array[] = [];
    const inflater = new Inflate((piece) => pieces.push(piece));
    for (let at = 0; at < deflated.length; at += inputStep) {
      inflater.push(deflated.subarray(at, at + inputStep), at + inputStep >= deflated.length);
      yield* pieces.splice(0);
    }
  },

  crc32(bytes: Uint8Array, previous: number): number {
    crcTable ??= Int32Array.from({ length: 256 }, (_, byte) => crcOfByte(byte));
    let crc = ~previous;
    for (let at = 0; at < bytes.length; at++) crc = crcTable[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
    return ~crc >>> 0;
  },
};

function crcOfByte(byte: number): number {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
}
