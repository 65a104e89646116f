import { quote, WadkitError } from "../../base/error.ts";
import { replaceReferences } from "./references.ts";

const predefined = new Map([
  ["amp", "&"],
  ["lt", "<"],
  ["gt", ">"],
  ["quot", '"'],
  ["apos", "'"],
]);

/** The characters that a document's own entities may add to it. */
const expansionBudget = 10_000_000;

/**
 * Makes the function that decodes a document's entities. XML's own five and character references
 * only shorten the text, so they are not counted. An entity that the DOCTYPE declares must be plain
 * text: one that names a file, or other entities, is refused where it is used.
 */
export function createEntityDecoder(doctype: string): (raw: string) => string {
  const declared = new Map<string, string | undefined>();
  for (const [, name, double, single] of doctype.matchAll(
    /<!ENTITY\s+([^\s%]+)\s+(?:"([^"<&%]*)"|'([^'<&%]*)')?/g,
  )) {
    if (!declared.has(name)) declared.set(name, double ?? single);
  }
  let expanded = 0;

  function expand(reference: string, name: string, semicolon: string): string {
    if (!semicolon)
      throw new WadkitError("malformed", `the "&" of ${quote(reference)} must be written "&amp;"`);
    const builtIn = predefined.get(name) ?? (name[0] === "#" ? character(name) : undefined);
    if (builtIn !== undefined) return builtIn;
    if (!declared.has(name))
      throw new WadkitError("malformed", `${quote(reference)} is not an entity of XML`);
    const value = declared.get(name);
    if (value === undefined) {
      const reason = `the entity ${quote(reference)} stands for a file, markup or other entities, which are never expanded`;
      throw new WadkitError("refused", reason);
    }
    expanded += value.length;
    if (expanded <= expansionBudget) return value;
    throw new WadkitError("limit", `entities expand to more than ${expansionBudget} characters`);
  }

  return (raw) => (raw.includes("&") ? replaceReferences(raw, expand) : raw);
}

function character(name: string): string {
  const code = /^#(\d+|x[\da-fA-F]+)$/.test(name) ? Number(`0${name.slice(1)}`) : 0;
  const isSurrogate = code >= 0xd800 && code <= 0xdfff;
  if (code > 0 && code <= 0x10ffff && !isSurrogate) return String.fromCodePoint(code);
  throw new WadkitError("malformed", `${quote(`&${name};`)} is not a character`);
}
