import { type Location, locating, quote, WadkitError, type Warning } from "../../base/error.ts";
import type { Limits } from "../../base/limits.ts";
import { parseUrl, refuseLocalFile, withoutCredentials } from "../../base/urls.ts";
import type { Requirement } from "../../model/requirement.ts";
import { childElements, textOf } from "../../syntax/xml/document.ts";
import { type XmlElement, xmlNamespace } from "../../syntax/xml/element.ts";
import { additionsNamespace } from "./additions.ts";
import { tagOf, updateNamespace } from "./vocabulary.ts";

/** A requirement with the place where it is written. */
export interface PlacedRequirement {
  readonly requirement: Requirement;
  readonly location: Location;
}

/** One document's settings, and what is noted while it is read. */
export interface Reading {
  readonly url: string;
  readonly limits: Limits;
  readonly warnings: Warning[];
  readonly semverRanges: PlacedRequirement[];
  /** What has been made of each element. In a large document, equal elements are one object. */
  readonly made: Map<XmlElement, unknown>;
}

export function startReading(url: string, limits: Limits): Reading {
  return { url, limits, warnings: [], semverRanges: [], made: new Map() };
}

/** An element, with all that is needed to read its values and to blame it. */
export interface Cursor {
  /** Its name in the vocabulary. Empty for another's extension. */
  readonly tag: string;
  readonly element: XmlElement;
  /** What its relative links start from, after every `xml:base`. */
  readonly base: string;
  readonly reading: Reading;
}

const baseKey = `{${xmlNamespace}}base`;
const spaceKey = `{${xmlNamespace}}space`;

export function cursorAt(element: XmlElement, reading: Reading, outerBase: string = reading.url): Cursor {
  const own = element.attributes.get(baseKey);
  const base =
    own === undefined
      ? outerBase
      : locating({ url: reading.url, line: element.line }, () => parseUrl(own, outerBase).href);
  return { tag: tagOf(element) ?? "", element, base, reading };
}

export function children(parent: Cursor): Cursor[] {
  return childElements(parent.element).map((element) => cursorAt(element, parent.reading, parent.base));
}

export function tagged(cursors: readonly Cursor[], tag: string): Cursor[] {
  return cursors.filter((cursor) => cursor.tag === tag);
}

/** The element of a name that may appear once. */
export function single(cursors: readonly Cursor[], tag: string): Cursor | undefined {
  const [first, second] = tagged(cursors, tag);
  return second ? fail(second, `there may be only one <${tag}> here`) : first;
}

export function placeOf({ reading, element }: Cursor): Location {
  return { url: reading.url, line: element.line };
}

export function fail(cursor: Cursor, reason: string): never {
  throw new WadkitError("malformed", reason, placeOf(cursor));
}

export function warn(cursor: Cursor, code: string, message: string): void {
  cursor.reading.warnings.push({ code, message, location: placeOf(cursor) });
}

export function attribute(cursor: Cursor, name: string): string | undefined {
  const key =
    name[1] === ":" ? `{${name[0] === "u" ? updateNamespace : additionsNamespace}}${name.slice(2)}` : name;
  const value = cursor.element.attributes.get(key);
  return value === undefined || keepsSpace(cursor) ? value : value.trim();
}

export function required(cursor: Cursor, name: string): string {
  const value = attribute(cursor, name);
  if (value || (value === "" && keepsSpace(cursor))) return value;
  return fail(cursor, `<${cursor.tag}> needs a value for its attribute ${name}`);
}

export function oneOf<T extends string>(cursor: Cursor, name: string, choices: readonly T[]): T | undefined {
  const value = attribute(cursor, name);
  if (value === undefined) return undefined;
  const choice = choices.find((candidate) => candidate === value.toLowerCase());
  return choice ?? fail(cursor, `${name} is ${quote(value)}, but must be one of: ${choices.join(", ")}`);
}

export function flag(cursor: Cursor, name: string): boolean | undefined {
  const value = attribute(cursor, name)?.toLowerCase();
  if (value === undefined) return undefined;
  if (value === "true" || value === "1") return true;
  if (value === "false" || value === "0") return false;
  return fail(cursor, `${name} is ${quote(value)}, but must be true or false`);
}

/** An element's text. Space around it is layout, unless `xml:space` says otherwise. */
export function text(cursor: Cursor): string | undefined {
  const value = textOf(cursor.element);
  return keepsSpace(cursor) ? value : value.trim() || undefined;
}

/** The absolute URL that an attribute gives, less any credentials. */
export function link(cursor: Cursor, name: string): string | undefined {
  const written = attribute(cursor, name)?.trim();
  if (written === undefined) return undefined;
  return locating(placeOf(cursor), () => {
    const resolved = parseUrl(written, cursor.base);
    refuseLocalFile(resolved.href, cursor.reading.url);
    const isPlainAbsolute =
      written.startsWith(`${resolved.protocol}/`) && !resolved.username && !resolved.password;
    return isPlainAbsolute ? written : withoutCredentials(resolved.href);
  });
}

/** An object without the fields that are `undefined` or empty lists, which is how the model leaves them out. */
export function compact<T extends object>(fields: T): T {
  const kept: Partial<T> = {};
  for (const key in fields) {
    const value = fields[key];
    if (Array.isArray(value) ? value.length > 0 : value !== undefined) kept[key] = value;
  }
  return kept as T;
}

/** Reads an element, blames it for any failure, and shares the result with its like. */
export function readShared<T>(cursor: Cursor, read: (cursor: Cursor) => T): T {
  const { element, base, reading } = cursor;
  const mayShare = base === reading.url;
  const value =
    (mayShare && (reading.made.get(element) as T)) || locating(placeOf(cursor), () => read(cursor));
  if (mayShare) reading.made.set(element, value);
  return value;
}

function keepsSpace({ element }: Cursor): boolean {
  return element.attributes.get(spaceKey) === "preserve";
}
