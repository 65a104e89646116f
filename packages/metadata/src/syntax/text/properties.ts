import { quote, WadkitError } from "../../base/error.ts";

/** One `key=value` of a Java properties file. */
export interface Property {
  readonly key: string;
  readonly value: string;
  /** The line where it starts, counting from 1. */
  readonly line: number;
  /** One past the last line of the text if that ends in a backslash. */
  readonly lastLine: number;
}

const controls: Readonly<Record<string, string>> = { t: "\t", n: "\n", r: "\r", f: "\f" };

/** The entries in order, as `java.util.Properties` reads them. As in Java, a value keeps its trailing spaces. */
export function parseProperties(text: string, url: string): Property[] {
  const lines = text.split(/\r\n?|\n/).map((line) => line.replace(/^[ \t\f]+/, ""));
  const entries: Property[] = [];
  for (let at = 0; at < lines.length; at++) {
    if (/^(?:[#!]|$)/.test(lines[at])) continue;
    const line = at + 1;
    let entry = "";
    while (continues(lines[at] ?? "")) entry += lines[at++].slice(0, -1);
    entry += lines[at] ?? "";
    if (entry === "") continue;
    const key = entry.slice(0, keyLength(entry));
    const value = entry.slice(key.length).replace(/^[ \t\f]*[=:]?[ \t\f]*/, "");
    entries.push({
      key: unescaped(key, url, line),
      value: unescaped(value, url, line),
      line,
      lastLine: at + 1,
    });
  }
  return entries;
}

/** The value of each key. Where a key is repeated, the last one counts. */
export function readProperties(text: string, url: string): Map<string, string> {
  return new Map(parseProperties(text, url).map(({ key, value }) => [key, value]));
}

/** A key ends at the first separator that is not escaped. */
function keyLength(entry: string): number {
  let at = 0;
  while (at < entry.length && !"=: \t\f".includes(entry[at])) at += entry[at] === "\\" ? 2 : 1;
  return at;
}

/** A line continues if it ends in an odd number of backslashes. */
function continues(line: string): boolean {
  let count = 0;
  while (line[line.length - 1 - count] === "\\") count++;
  return count % 2 === 1;
}

function unescaped(text: string, url: string, line: number): string {
  return text.replace(/\\(u.{0,4}|.)/gs, (whole, body: string) => {
    if (body[0] !== "u") return controls[body] ?? body;
    if (/^u[\da-fA-F]{4}$/.test(body)) return String.fromCharCode(Number.parseInt(body.slice(1), 16));
    const reason = `${quote(whole)} is not an escape such as \\u00e9; write a backslash itself as \\\\`;
    throw new WadkitError("malformed", reason, { url, line });
  });
}
