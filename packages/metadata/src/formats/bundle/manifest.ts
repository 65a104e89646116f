import { quote, WadkitError, type Warning } from "../../base/error.ts";
import { decodeText } from "../../syntax/text/decode.ts";
import { type Clause, parseClauses } from "./clauses.ts";

export const manifestPath = "META-INF/MANIFEST.MF";

/** The main section of a MANIFEST.MF. */
export interface Manifest {
  readonly url: string;
  /** By name in lower case. */
  readonly headers: ReadonlyMap<string, Header>;
}

interface Header {
  readonly value: string;
  readonly line: number;
}

const [lineFeed, carriageReturn, space] = [10, 13, 32];

export function parseManifest(bytes: Uint8Array, url: string, warn: (warning: Warning) => void): Manifest {
  const source = isWide(bytes) ? new TextEncoder().encode(decodeText(bytes, { url })) : bytes;
  const { joined, lines } = unfold(source);
  const onGuess = (warning: Warning): void =>
    warn({ ...warning, location: { url, line: lines[(warning.location?.line ?? 1) - 1] } });
  const texts = decodeText(joined, { url, warn: onGuess }).split("\n");
  const headers = new Map<string, Header>();
  for (const [index, text] of texts.entries()) {
    const line = lines[index];
    if (text.trim() === "") {
      if (headers.size > 0) break;
      continue;
    }
    const colon = text.indexOf(":");
    const name = text.slice(0, Math.max(colon, 0)).trim();
    if (colon < 0) {
      const reason = `${quote(text)} is no header (NAME: VALUE), nor does it start with a space to continue one`;
      throw new WadkitError("malformed", reason, { url, line });
    }
    headers.set(name.toLowerCase(), { value: text.slice(colon + 1).trim(), line });
    if (index === texts.length - 1) {
      const message = `the last line has no line end, so some tools will not see ${name}`;
      warn({ code: "unterminated-manifest", message, location: { url, line } });
    }
  }
  return { url, headers };
}

/** Reads a header, if it is there. An error in `read` gets the header's name and line. */
export function readHeader<T>(manifest: Manifest, name: string, read: (value: string) => T): T | undefined {
  const header = manifest.headers.get(name.toLowerCase());
  if (!header) return undefined;
  try {
    return read(header.value);
  } catch (error) {
    if (!(error instanceof WadkitError)) throw error;
    throw new WadkitError(error.code, `${name}: ${error.reason}`, { url: manifest.url, line: header.line });
  }
}

/** Reads each clause of a header. */
export function readClauses<T>(manifest: Manifest, name: string, read: (clause: Clause) => T[]): T[] {
  return readHeader(manifest, name, (value) => parseClauses(value).flatMap(read)) ?? [];
}

/** Whether it follows OSGi R3, as one with no Bundle-ManifestVersion does. */
export function isR3(manifest: Manifest): boolean {
  const release = readHeader(manifest, "Bundle-ManifestVersion", (value) => {
    if (/^[-+]?\d+$/.test(value)) return Number(value);
    throw new WadkitError("malformed", `${quote(value)} is not a whole number`);
  });
  return (release ?? 1) < 2;
}

/** UTF-16 and UTF-32 put a zero byte beside the first letter. */
function isWide(bytes: Uint8Array): boolean {
  return bytes.subarray(0, 4).includes(0);
}

/**
 * Joins each line that starts with a space to the one before, and gives the number at which each joined
 * line began. It works on bytes because tools fold lines in the middle of a character.
 */
function unfold(bytes: Uint8Array): { joined: Uint8Array; lines: number[] } {
  const joined = new Uint8Array(bytes.length);
  const lines = [1];
  let [length, line] = [0, 1];
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== lineFeed && bytes[at] !== carriageReturn) {
      joined[length++] = bytes[at];
      continue;
    }
    if (bytes[at] === carriageReturn && bytes[at + 1] === lineFeed) at++;
    line++;
    if (bytes[at + 1] === space && length > 0 && joined[length - 1] !== lineFeed) {
      at++;
    } else {
      joined[length++] = lineFeed;
      lines.push(line);
    }
  }
  return { joined: joined.subarray(0, length), lines };
}
