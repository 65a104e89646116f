import { quote, WadkitError, type Warning } from "../../base/error.ts";

export interface DecodeOptions {
  /** The file, for messages. */
  readonly url?: string;
  /** Go by the XML declaration, and refuse to guess a code page where it names none. */
  readonly xml?: boolean;
  /** Told if a code page had to be guessed. */
  readonly warn?: (warning: Warning) => void;
}

/**
 * A file's text, less any byte-order mark. Line ends are left as they are.
 *
 * What the bytes show comes first: a byte-order mark, or the zeros of UTF-16. An editor that saves in
 * another encoding leaves the XML declaration as it was, so that comes second. The rest is UTF-8, and in
 * plain text any byte that cannot be is taken for Windows-1252.
 */
export function decodeText(bytes: Uint8Array, { url, xml = false, warn }: DecodeOptions = {}): string {
  const encoding = evidentEncoding(bytes) ?? (xml ? declaredEncoding(bytes) : undefined);
  const text = decodeStrictly(bytes, encoding ?? "utf-8", url);
  if (text !== undefined) return text;
  if (!xml && (encoding ?? "utf-8") === "utf-8") {
    const { mended, line } = decodeMixed(bytes.subarray(encoding ? 3 : 0));
    const message = "this line is not UTF-8, and was read as Windows-1252; save the file as UTF-8";
    warn?.({ code: "guessed-encoding", message, ...(url !== undefined && { location: { url, line } }) });
    return mended;
  }
  const name = (encoding ?? "utf-8").toUpperCase();
  const before = decodeLeniently(bytes, name).split("\ufffd", 1)[0];
  const remedy = xml ? ', or declare its encoding, as in <?xml version="1.0" encoding="windows-1252"?>' : "";
  const location = url === undefined ? undefined : { url, line: before.split(/\r\n?|\n/).length };
  throw new WadkitError(
    "malformed",
    `the text is not valid ${name}: save the file as UTF-8${remedy}`,
    location,
  );
}

/** The text, and the line of the first byte that is no UTF-8. */
function decodeMixed(bytes: Uint8Array): { mended: string; line: number } {
  const legacy = decodeLeniently(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
    "windows-1252",
  );
  const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < bytes.length; ) {
    const length = sequenceLength(bytes, at);
    if (length === 0) {
      parts.push(utf8.decode(bytes.subarray(start, at)), legacy[bytes[at]]);
      start = at + 1;
    }
    at += length || 1;
  }
  return {
    mended: parts.join("") + utf8.decode(bytes.subarray(start)),
    line: parts[0].split(/\r\n?|\n/).length,
  };
}

/** How many bytes the UTF-8 character at a place has, or 0 if none starts there. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  if (first < 0x80) return 1;
  if (first < 0xc2 || first > 0xf4) return 0;
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  const least = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  const most = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= least && bytes[at + 1] <= most)) return 0;
  for (let next = 2; next < length; next++) if ((bytes[at + next] & 0xc0) !== 0x80) return 0;
  return length;
}

/** Whether `decodeText` would read an XML file that starts with these bytes as UTF-8. */
export function isUtf8Xml(start: Uint8Array): boolean {
  return /^utf-?8$/i.test(evidentEncoding(start) ?? declaredEncoding(start) ?? "utf-8");
}

function evidentEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if ((a === 0 && b === 0 && (c || d)) || (a && c === 0 && d === 0 && (b === 0 || b === 0xfe)))
    return "utf-32";
  if ((a === 0xff && b === 0xfe) || (a && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b)) return "utf-16be";
  return undefined;
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 256));
  const name = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']\s*([^"'\s]+)/i.exec(start)?.[1];
  // A declaration that could be read a byte at a time is not in UTF-16, whatever it says.
  if (name === undefined || /^(utf-?(16|32)|ucs|unicode)/i.test(name)) return undefined;
  return name.replace(/^(?:cp|ms)(125\d)$/i, "windows-$1");
}

function decodeStrictly(bytes: Uint8Array, encoding: string, url: string | undefined): string | undefined {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    const reason = `the encoding ${quote(encoding)} cannot be read: save the file as UTF-8`;
    throw new WadkitError("unsupported", reason, url === undefined ? undefined : { url });
  }
  try {
    return decodeWith(decoder, bytes);
  } catch {
    return undefined;
  }
}

function decodeLeniently(bytes: Uint8Array, encoding: string): string {
  return decodeWith(new TextDecoder(encoding), bytes);
}

function decodeWith(decoder: TextDecoder, bytes: Uint8Array): string {
  if (decoder.encoding !== "windows-1252") return decoder.decode(bytes);
  // Unless it is streaming, Node 20 takes Windows-1252 for Latin-1 and loses the euro sign and curly quotes.
  return decoder.decode(bytes, { stream: true });
}
