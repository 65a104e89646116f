// What XML 1.0 allows in names, attribute values and text, and what its references stand for.

import { quote } from "../../../base/error.ts";
import { replaceReferences } from "../references.ts";

/** `markup` is the inside of a comment, a CDATA section or a processing instruction. */
export type ContentKind = "attribute" | "text" | "markup";

/** What is wrong with some content, and how many lines after its start. */
export interface Fault {
  readonly reason: string;
  readonly lines: number;
}

const nameStart =
  ":A-Z_a-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D" +
  "\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}";
const nameRest = "\\u0300-\\u036F\\u203F-\\u2040\\u00B7.0-9\\-";
const name = /* @__PURE__ */ new RegExp(`^[${nameStart}][${nameRest}${nameStart}]*$`, "u");

const strictUtf8 = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const forbiddenCharacter = /[^\t\n\r -\ufffd]/;
const forbiddenMarkup = { attribute: "<", text: "]]>" };
/** The commonest references are known to be good, and need no closer look. */
const unusualReference = /&(?!#x[A9D];|quot;|apos;|amp;|lt;|gt;)(?:#(\d+|x[\da-fA-F]+);)?/g;
const entities: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export function isName(text: string): boolean {
  return name.test(text);
}

/** The content as it is written, if it is well formed. */
export function checkContent(bytes: Uint8Array, kind: ContentKind, isLenient = false): string | Fault {
  let text: string;
  try {
    text = strictUtf8.decode(bytes);
  } catch {
    const before = new TextDecoder().decode(bytes).split("\ufffd", 1)[0];
    const remedy =
      'save the file as UTF-8, or declare its encoding, as in <?xml version="1.0" encoding="windows-1252"?>';
    return { reason: `the text is not valid UTF-8: ${remedy}`, lines: countLineEnds(before) };
  }
  const fault = (at: number, reason: string): Fault => ({ reason, lines: countLineEnds(text.slice(0, at)) });
  const character = isLenient ? text.indexOf("\0") : text.search(forbiddenCharacter);
  if (character >= 0) {
    const code = text.charCodeAt(character).toString(16).toUpperCase().padStart(4, "0");
    return fault(character, `XML does not allow the character U+${code}`);
  }
  if (kind === "markup") return text;
  const markup = text.indexOf(forbiddenMarkup[kind]);
  if (markup >= 0 && !(isLenient && kind === "text"))
    return fault(markup, `"${forbiddenMarkup[kind]}" must be escaped here, or a quote is missing`);
  unusualReference.lastIndex = 0;
  for (let found = unusualReference.exec(text); found; found = unusualReference.exec(text)) {
    if (found[1] !== undefined && isCharacter(Number(`0${found[1]}`), isLenient)) continue;
    const written = /^&[^\s&;]*;?/.exec(text.slice(found.index, found.index + 20))?.[0] ?? "&";
    return fault(found.index, referenceFault(written));
  }
  return text;
}

function referenceFault(written: string): string {
  if (!written.endsWith(";")) return `the "&" of ${quote(written)} must be written "&amp;"`;
  return `${quote(written)} is not ${written[1] === "#" ? "a character" : "an entity of XML"}`;
}

function isCharacter(code: number, isLenient: boolean): boolean {
  if (isLenient) return code > 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  if (code < 0x20) return code === 9 || code === 10 || code === 13;
  return code <= 0xd7ff || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1))
    if (text[at + 1] !== "\n") count++;
  return count;
}

/** What well-formed content means: line ends are normalised and references replaced. */
export function decodeContent(written: string, kind: "attribute" | "text"): string {
  if (!/[&\t\n\r]/.test(written)) return written;
  const spaced = kind === "text" ? written.replace(/\r\n?/g, "\n") : written.replace(/\r\n|[\t\n\r]/g, " ");
  // A licence has hundreds of these, and none can turn into another reference.
  const usual = spaced.replaceAll("&#xA;", "\n").replaceAll("&quot;", '"').replaceAll("&apos;", "'");
  return replaceReferences(usual, (_, body) =>
    body[0] === "#" ? String.fromCodePoint(Number(`0${body.slice(1)}`)) : entities[body],
  );
}
