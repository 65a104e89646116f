// The keys of a p2.inf form a tree. In `units.0.requires.2.name=x`, the section `units.0` holds the
// section `requires.2`, which has the field `name`.
import { type Location, locating, quote, WadkitError, type Warning } from "../../base/error.ts";
import { decodeText } from "../../syntax/text/decode.ts";
import { parseProperties } from "../../syntax/text/properties.ts";

export interface Section {
  /** The start of its keys, such as `units.0.`. */
  readonly prefix: string;
  readonly location: Location;
  /** By the rest of the key. */
  readonly fields: ReadonlyMap<string, Field>;
}

export interface Field {
  readonly key: string;
  readonly value: string;
  readonly location: Location;
  /** Set once something has read it, so that misspelt keys can be reported. */
  used: boolean;
}

export function readSections(bytes: Uint8Array, url: string, warn: (warning: Warning) => void): Section {
  const fields = parseProperties(decodeText(bytes, { url, warn }), url).map(
    ({ key, value, line }): [string, Field] => [
      key,
      { key, value: value.trim(), location: { url, line }, used: false },
    ],
  );
  return { prefix: "", location: { url }, fields: new Map(fields) };
}

/** The sections `name.0`, `name.1` and so on, in order. The key `name.0` itself is the field with no name. */
export function numbered(parent: Section, name: string): Section[] {
  const sections = new Map<string, Section & { fields: Map<string, Field> }>();
  for (const [key, field] of parent.fields) {
    const [first, index, ...rest] = key.split(".");
    if (first !== name || index === undefined) continue;
    const prefix = `${parent.prefix}${name}.${index}.`;
    const section = sections.get(index) ?? { prefix, location: field.location, fields: new Map() };
    sections.set(index, section);
    section.fields.set(rest.join("."), field);
  }
  return [...sections]
    .sort(([a], [b]) => Number(a) - Number(b) || (a < b ? -1 : 1))
    .map(([, section]) => section);
}

export function text(section: Section, name: string): string | undefined {
  const field = section.fields.get(name);
  if (field) field.used = true;
  return field?.value || undefined;
}

/** Reads a field if it is there. An error in `read` gets the field's line. */
export function parsed<T>(section: Section, name: string, read: (value: string) => T): T | undefined {
  const value = text(section, name);
  const location = section.fields.get(name)?.location;
  return value && location ? locating(location, () => read(value)) : undefined;
}

export function required(section: Section, name: string): string {
  const value = text(section, name);
  if (value !== undefined) return value;
  throw new WadkitError("malformed", `${section.prefix}${name} is missing`, section.location);
}

export function flag(section: Section, name: string): boolean | undefined {
  return parsed(section, name, (value) => {
    if (/^(?:true|false)$/i.test(value)) return value.toLowerCase() === "true";
    throw new WadkitError("malformed", `${quote(value)} is neither true nor false`);
  });
}
