// An image as a file, which is loaded by making views of it and not by parsing it:
//
//     format, CRC-32 of all that follows, the size of each section (all 32-bit), and then the sections,
//     each padded to 4 bytes: a JSON header, the lines, and the bytes and bounds of the four pools.
//
// Numbers are in the machine's byte order. Another order shows as another format.
import type { Codec } from "../../archive/codec.ts";
import type { ImageParts, Pool } from "../scanner/image.ts";
import type { CheckedImage } from "./image-cache.ts";

/** Raise this when the layout changes, and when a file that was accepted could now be refused or flagged. */
export const imageFormat = 2;

const sectionCount = 10;
const summedFrom = 8;
const sectionsFrom = summedFrom + 4 * sectionCount;

interface Header extends Pick<ImageParts, "names" | "prolog">, Pick<CheckedImage, "flagged"> {
  readonly key: string;
}

/** The file, in pieces. `key` names what it was made from. */
export function encodeImage({ parts, flagged }: CheckedImage, key: string, codec: Codec): Uint8Array[] {
  const header: Header = { key, names: parts.names, prolog: parts.prolog, flagged };
  const pools = [parts.words, parts.phrases, parts.texts, parts.elements];
  const sections = [
    new TextEncoder().encode(JSON.stringify(header)),
    bytesOf(parts.lines),
    ...pools.flatMap(({ bytes, bounds }) => [bytes, bytesOf(bounds)]),
  ];
  const summed = [
    bytesOf(Uint32Array.from(sections, ({ length }) => length)),
    ...sections.flatMap((section) => [section, new Uint8Array(-section.length & 3)]),
  ];
  const crc = summed.reduce((sum, piece) => codec.crc32(piece, sum), 0);
  return [bytesOf(Uint32Array.of(imageFormat, crc)), ...summed];
}

/** `undefined` for a file that is damaged, of another format, or made from something else. */
export function decodeImage(bytes: Uint8Array, key: string, codec: Codec): CheckedImage | undefined {
  if (bytes.length < sectionsFrom) return undefined;
  const file = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  const [format, crc, ...sizes] = new Uint32Array(file.buffer, file.byteOffset, sectionsFrom / 4);
  if (format !== imageFormat || crc !== codec.crc32(file.subarray(summedFrom), 0)) return undefined;
  let at = sectionsFrom;
  const [json, lines, ...pooled] = sizes.map((size) => {
    const start = at;
    at += size + (-size & 3);
    return file.subarray(start, start + size);
  });
  if (at !== file.length) return undefined;
  const header: Header = JSON.parse(new TextDecoder().decode(json));
  if (header.key !== key) return undefined;
  const [words, phrases, texts, elements] = [0, 2, 4, 6].map(
    (first): Pool => ({ bytes: pooled[first], bounds: numbersOf(pooled[first + 1]) }),
  );
  const { names, prolog, flagged } = header;
  return { parts: { names, prolog, words, phrases, texts, elements, lines: numbersOf(lines) }, flagged };
}

function bytesOf(numbers: Int32Array | Uint32Array): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
}

function numbersOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}
