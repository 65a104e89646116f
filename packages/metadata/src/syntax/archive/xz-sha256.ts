// The decoder knows every check of the xz format but SHA-256. So such a file is rewritten as one with no
// checks, and its digests are compared here. A file is a header, blocks that each end in their check, an index
// of the blocks' sizes, and a footer.

import { portableCodec } from "./codec.ts";
import { concatenate, viewOf } from "./expansion.ts";

const [headerSize, footerSize, digestSize] = [12, 12, 32];

export async function* decodeWithSha256(
  file: Uint8Array,
  decode: (bytes: Uint8Array) => AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  const blocks = readBlocks(file);
  let pending: Uint8Array[] = [];
  let size = 0;
  let next = 0;
  for await (const chunk of decode(withoutChecks(file, blocks))) {
    yield chunk;
    pending.push(chunk);
    for (
      size += chunk.length;
      next < blocks.length && size >= blocks[next].expanded;
      size -= blocks[next++].expanded
    ) {
      const all = concatenate(pending);
      const digest = new Uint8Array(
        await crypto.subtle.digest("SHA-256", all.slice(0, blocks[next].expanded)),
      );
      if (digest.some((byte, at) => byte !== blocks[next].digest[at]))
        throw new Error("the SHA-256 of a block is wrong");
      pending = [all.subarray(blocks[next].expanded)];
    }
  }
}

interface Block {
  /** With its padding, and without its check. */
  readonly bytes: Uint8Array;
  readonly unpadded: number;
  readonly expanded: number;
  readonly digest: Uint8Array;
}

function readBlocks(file: Uint8Array): Block[] {
  const end = file.findLastIndex((byte) => byte !== 0) + 1 - footerSize;
  let at = end - 4 * (viewOf(file).getUint32(end + 4, true) + 1) + 1;
  const number = (): number => {
    let value = 0;
    for (let scale = 1; at >= headerSize && at < end; scale *= 128) {
      value += (file[at] & 127) * scale;
      if (file[at++] < 128) return value;
    }
    throw new Error("the index is cut short");
  };
  const blocks: Block[] = [];
  for (let count = number(), start = headerSize; blocks.length < count; ) {
    const [unpadded, expanded] = [number() - digestSize, number()];
    const check = start + unpadded + (-unpadded & 3);
    if (unpadded <= 0 || check > end) throw new Error("a block is not where the index says");
    blocks.push({
      bytes: file.subarray(start, check),
      unpadded,
      expanded,
      digest: file.subarray(check, check + digestSize),
    });
    start = check + digestSize;
  }
  return blocks;
}

function withoutChecks(file: Uint8Array, blocks: readonly Block[]): Uint8Array {
  const variable = (value: number): number[] =>
    value < 128 ? [value] : [(value % 128) + 128, ...variable(Math.floor(value / 128))];
  const word = (value: number): number[] => [0, 8, 16, 24].map((shift) => (value >>> shift) & 255);
  const crc = (bytes: number[]): number[] => word(portableCodec.crc32(Uint8Array.from(bytes), 0));
  const flags = [0, 0];
  const records = [
    0,
    ...variable(blocks.length),
    ...blocks.flatMap(({ unpadded, expanded }) => [...variable(unpadded), ...variable(expanded)]),
  ];
  const index = records.concat(new Array(-records.length & 3).fill(0));
  const footer = [...word(index.length / 4), ...flags];
  return concatenate([
    Uint8Array.from([...file.subarray(0, 6), ...flags, ...crc(flags)]),
    ...blocks.map(({ bytes }) => bytes),
    Uint8Array.from([index, crc(index), crc(footer), footer, [0x59, 0x5a]].flat()),
  ]);
}
