// Java reads config.ini and the launcher reads its .ini as bytes, each in a code page of its own. So both
// are edited as lines of bytes, held one to a character, and a line that is not ours keeps every byte.
import { decodeText } from "@wadkit/metadata/internal";

export interface TextFile {
  readonly lines: readonly string[];
  readonly lineEnd: string;
}

/** Neither reader can take a byte-order mark or UTF-16, so such a file is turned into bytes by `encode`. */
export function readLines(
  bytes: Uint8Array | undefined,
  url: string,
  encode: (text: string) => string,
): TextFile {
  const raw = Buffer.from(bytes ?? []).toString("latin1");
  const isUnicode = /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(raw) || raw.slice(0, 2).includes("\0");
  return splitLines(bytes && isUnicode ? encode(decodeText(bytes, { url })) : raw);
}

export function splitLines(text: string): TextFile {
  // Old DOS editors end a file with Ctrl-Z.
  const lines = text.replaceAll("\u001a", "").split(/\r\n?|\n/);
  return {
    lines: lines.at(-1) === "" ? lines.slice(0, -1) : lines,
    lineEnd: text.includes("\r\n") ? "\r\n" : "\n",
  };
}

export function joinLines({ lines, lineEnd }: TextFile, encoding: "latin1" | "utf8"): Uint8Array {
  return Buffer.from(lines.map((line) => line + lineEnd).join(""), encoding);
}
