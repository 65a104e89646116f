import { portableCodec } from "./codec.ts";
import { bounded, damaged, type ExpandOptions, viewOf } from "./expansion.ts";

const what = "the gzip stream";
const flags = { headerCrc: 2, extra: 4, name: 8, comment: 16 };
const headerSize = 10;
const trailerSize = 8;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Expands a gzip file of one member (RFC 1952), and checks its CRC at the end. */
export async function* expandGzip(bytes: Uint8Array, options: ExpandOptions): AsyncIterable<Uint8Array> {
  const { codec = portableCodec } = options;
  const start = bodyStart(bytes);
  const end = bytes.length - trailerSize;
  if (!isGzip(bytes) || !(start < end)) throw damaged(what, options);
  let crc = 0;
  for await (const chunk of bounded(codec.inflate(bytes.subarray(start, end)), what, options)) {
    crc = codec.crc32(chunk, crc);
    yield chunk;
  }
  if (crc !== viewOf(bytes).getUint32(end, true)) throw damaged(what, options);
}

function bodyStart(bytes: Uint8Array): number {
  let at = headerSize;
  if (bytes[3] & flags.extra) at += 2 + bytes[at] + 256 * bytes[at + 1];
  for (const text of [flags.name, flags.comment]) {
    if (bytes[3] & text) at = bytes.indexOf(0, at) + 1 || bytes.length;
  }
  return bytes[3] & flags.headerCrc ? at + 2 : at;
}
