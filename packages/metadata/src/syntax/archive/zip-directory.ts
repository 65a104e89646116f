// The table of contents at the end of a zip file, as PKWARE's APPNOTE lays it out.
import { WadkitError } from "../../base/error.ts";
import { damaged, viewOf } from "./expansion.ts";

/** Random access to a file, so that only the parts that are needed are read. */
export interface ByteSource {
  readonly size: number;
  /** Gives fewer than `length` bytes only at the end of the file. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** A file or folder in a zip file. */
export interface ZipEntry {
  /** With forward slashes. It comes from the archive, so check it before making a path of it. */
  readonly name: string;
  /** A link's content is its target. */
  readonly kind: "file" | "folder" | "link";
  /** Bytes once expanded. */
  readonly size: number;
  /** Unix permissions, such as 0o755, if the archive records them. */
  readonly mode: number | undefined;
  /** When it was last changed, as MS-DOS packs a date and time. `entryTime` reads it. */
  readonly time: number;
  readonly storage: Storage;
}

interface Storage {
  readonly offset: number;
  readonly size: number;
  readonly method: number;
  readonly crc: number;
  readonly encrypted: boolean;
}

interface Directory {
  readonly offset: number;
  readonly size: number;
  /** Bytes before the archive proper, such as a launcher script, that its offsets do not count. */
  readonly preamble: number;
}

const signatures = { entry: 0x02014b50, end: 0x06054b50, end64: 0x06064b50, locator64: 0x07064b50 };
const sizes = { entry: 46, end: 22, end64: 56, locator64: 20, longestComment: 0xffff };
const overflow = 0xffffffff;
const unixHost = 3;

export async function readDirectory(source: ByteSource, url: string): Promise<ZipEntry[]> {
  try {
    const { offset, size, preamble } = await findDirectory(source, url);
    if (preamble < 0) throw new RangeError("the directory is not where the archive says");
    return readEntries(await source.read(offset + preamble, size), preamble);
  } catch (cause) {
    // A DataView throws this for any field that lies outside its record.
    throw cause instanceof RangeError ? damaged("the zip file", { url }, cause) : cause;
  }
}

/** A zip file records no time zone, so its times are taken as UTC. */
export function entryTime({ time }: ZipEntry): Date {
  const bits = (from: number, count: number): number => (time >>> from) & (2 ** count - 1);
  const [year, month, day] = [1980 + bits(25, 7), bits(21, 4) - 1, bits(16, 5)];
  return new Date(Date.UTC(year, month, day, bits(11, 5), bits(5, 6), 2 * bits(0, 5)));
}

async function findDirectory(source: ByteSource, url: string): Promise<Directory> {
  const tailStart = Math.max(0, source.size - sizes.locator64 - sizes.end - sizes.longestComment);
  const tail = viewOf(await source.read(tailStart, source.size - tailStart));
  const isEnd = (at: number): boolean =>
    tail.getUint32(at, true) === signatures.end &&
    at + sizes.end + tail.getUint16(at + 20, true) <= tail.byteLength;
  let end = tail.byteLength - sizes.end;
  while (end >= 0 && !isEnd(end)) end--;
  if (end < 0) throw new WadkitError("malformed", "this is not a zip file, or it is cut short", { url });

  const locator = end - sizes.locator64;
  if (locator < 0 || tail.getUint32(locator, true) !== signatures.locator64) {
    const size = tail.getUint32(end + 12, true);
    const offset = tail.getUint32(end + 16, true);
    return { offset, size, preamble: tailStart + end - size - offset };
  }
  const recordStart = Math.min(uint64(tail, locator + 8), source.size);
  const record = viewOf(await source.read(recordStart, sizes.end64));
  const [size, offset] = [uint64(record, 40), uint64(record, 48)];
  if (record.getUint32(0, true) !== signatures.end64 || offset + size > recordStart) {
    throw new RangeError("the zip64 record is not where the archive says");
  }
  return { offset, size, preamble: 0 };
}

function readEntries(bytes: Uint8Array, preamble: number): ZipEntry[] {
  const view = viewOf(bytes);
  const decoder = new TextDecoder();
  const entries: ZipEntry[] = [];
  for (let at = 0; at < bytes.length; ) {
    const extraStart = at + sizes.entry + view.getUint16(at + 28, true);
    const extraEnd = extraStart + view.getUint16(at + 30, true);
    if (view.getUint32(at, true) !== signatures.entry || extraEnd > bytes.length) {
      throw new RangeError("an entry is not where the archive says");
    }
    const name = decoder.decode(bytes.subarray(at + sizes.entry, extraStart)).replaceAll("\\", "/");
    const narrow = [24, 20, 42].map((field) => view.getUint32(at + field, true));
    const [size, storedSize, offset] = widen(narrow, bytes.subarray(extraStart, extraEnd));
    const unixMode = bytes[at + 5] === unixHost ? view.getUint16(at + 40, true) : 0;
    entries.push({
      name,
      kind: name.endsWith("/") ? "folder" : (unixMode & 0o170000) === 0o120000 ? "link" : "file",
      size,
      mode: unixMode & 0o777 || undefined,
      time: view.getUint32(at + 12, true),
      storage: {
        offset: offset + preamble,
        size: storedSize,
        method: view.getUint16(at + 10, true),
        crc: view.getUint32(at + 16, true),
        encrypted: (bytes[at + 8] & 1) !== 0,
      },
    });
    at = extraEnd + view.getUint16(at + 32, true);
  }
  return entries;
}

/** Zip64 keeps each value that overflows 32 bits in the extra field numbered 1, in the same order. */
function widen(values: number[], extra: Uint8Array): number[] {
  if (!values.includes(overflow)) return values;
  const view = viewOf(extra);
  let field = 0;
  while (view.getUint16(field, true) !== 1) field += 4 + view.getUint16(field + 2, true);
  let taken = 0;
  return values.map((value) => (value === overflow ? uint64(view, field + 4 + 8 * taken++) : value));
}

function uint64(view: DataView, at: number): number {
  return Number(view.getBigUint64(at, true));
}
