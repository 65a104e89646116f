import type { Tag } from "../../syntax/xml/document-writer.ts";

/** Turns an absolute URL into the link to write. */
export type Linker = (url: string | undefined) => string | undefined;

export type Attributes = NonNullable<Tag["attributes"]>;

/** An element to write, marked with `xml:space` if the reader's trimming would change a value. */
export function tag(name: string, attributes: Attributes = {}, content?: Tag["content"]): Tag {
  const isFragile = (value: unknown): boolean =>
    typeof value === "string" && (value === "" || value !== value.trim());
  const keepsSpace = isFragile(content) || Object.values(attributes).some(isFragile);
  return { name, attributes: keepsSpace ? { ...attributes, "xml:space": "preserve" } : attributes, content };
}

/** An attribute's value, or nothing if it is the default. */
export function unless<T extends string | boolean>(usual: T, value: T): string | undefined {
  return value === usual ? undefined : String(value);
}
