import { quote, WadkitError } from "../../base/error.ts";
import { groupBy } from "../../base/multimap.ts";
import { portableCodec } from "./codec.ts";
import { bounded, checkExpandedSize, collect, damaged, type ExpandOptions, viewOf } from "./expansion.ts";
import { type ByteSource, readDirectory, type ZipEntry } from "./zip-directory.ts";

/** An open zip file or JAR. Only the entries that are asked for are read. */
export interface Zip {
  readonly entries: readonly ZipEntry[];
  /** The entry of this name or, failing that, one whose name differs only in letter case. */
  find(name: string): ZipEntry | undefined;
  /** An entry's content, checked against its size and CRC. */
  read(entry: ZipEntry): Promise<Uint8Array>;
  /** The same piece by piece. A wrong CRC fails after the last piece. */
  stream(entry: ZipEntry): AsyncIterable<Uint8Array>;
}

const localHeader = { signature: 0x04034b50, size: 30 };
const methods = { stored: 0, deflated: 8 };

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b;
}

/** Reads the table of contents of a zip file that is in memory or behind a `ByteSource`. */
export async function openZip(file: ByteSource | Uint8Array, options: ExpandOptions): Promise<Zip> {
  const source = "read" in file ? file : inMemory(file);
  const entries = await readDirectory(source, options.url);
  let byLowerName: Map<string, ZipEntry[]> | undefined;
  return {
    entries,
    find(name: string): ZipEntry | undefined {
      byLowerName ??= groupBy(entries, (entry) => entry.name.toLowerCase());
      const alike = byLowerName.get(name.toLowerCase());
      return alike?.find((entry) => entry.name === name) ?? alike?.[0];
    },
    read: (entry) => collect(expand(source, entry, options)),
    stream: (entry) => expand(source, entry, options),
  };
}

function inMemory(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}

async function* expand(
  source: ByteSource,
  entry: ZipEntry,
  options: ExpandOptions,
): AsyncIterable<Uint8Array> {
  const { url, codec = portableCodec } = options;
  const { method, encrypted } = entry.storage;
  const what = `the entry ${quote(entry.name)}`;
  if (encrypted || (method !== methods.stored && method !== methods.deflated)) {
    const how = encrypted ? "encrypted" : `compressed by method ${method}, not by deflate`;
    throw new WadkitError("unsupported", `${what} is ${how}`, { url });
  }
  checkExpandedSize(entry.size, what, options);
  const stored = await storedBytes(source, entry);
  if (!stored) throw damaged(what, options);
  const chunks = method === methods.stored || stored.length === 0 ? [stored] : codec.inflate(stored);
  let size = 0;
  let crc = 0;
  for await (const chunk of bounded(chunks, what, options)) {
    size += chunk.length;
    if (size > entry.size) break;
    crc = codec.crc32(chunk, crc);
    yield chunk;
  }
  if (size !== entry.size || crc !== entry.storage.crc) throw damaged(what, options);
}

async function storedBytes(source: ByteSource, { storage }: ZipEntry): Promise<Uint8Array | undefined> {
  if (storage.offset + localHeader.size + storage.size > source.size) return undefined;
  const header = viewOf(await source.read(storage.offset, localHeader.size));
  if (header.byteLength < localHeader.size || header.getUint32(0, true) !== localHeader.signature) {
    return undefined;
  }
  const nameAndExtra = header.getUint16(26, true) + header.getUint16(28, true);
  return source.read(storage.offset + localHeader.size + nameAndExtra, storage.size);
}
