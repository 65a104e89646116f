import { type Location, quote, WadkitError } from "../../base/error.ts";
import type { Limits } from "../../base/limits.ts";
import { type Filter, parseFilter } from "../../model/filter.ts";
import type { ElementId, XmlImage } from "../../syntax/xml/scanner/image.ts";

/** A scanned p2 file, with the idioms that all of p2's formats share. */
export class IndexDocument {
  readonly image: XmlImage;
  readonly url: string;
  private readonly limits: Limits;
  private readonly filters = new Map<string, Filter>();
  private readonly keys: Readonly<Record<"property" | "name" | "value", number>>;

  constructor(image: XmlImage, url: string, limits: Limits) {
    this.image = image;
    this.url = url;
    this.limits = limits;
    this.keys = image.nameIds("property", "name", "value");
  }

  location(element: ElementId): Location {
    return { url: this.url, line: this.image.line(element) };
  }

  fail(element: ElementId, reason: string): never {
    throw new WadkitError("malformed", reason, this.location(element));
  }

  required(element: ElementId, name: string): string {
    const { image } = this;
    const value = image.valueId(element, image.nameId(name));
    return value < 0 ? this.missing(element, name) : image.trimmed(value);
  }

  missing(element: ElementId, name: string): never {
    return this.fail(element, `<${this.image.name(element)}> needs the attribute ${name}`);
  }

  flag(element: ElementId, name: string): boolean | undefined {
    const text = this.image.attribute(element, name);
    if (text === undefined) return undefined;
    if (text === "true" || text === "false") return text === "true";
    const word = text.trim().toLowerCase();
    if (word !== "true" && word !== "false")
      this.fail(element, `${name} must be true or false, not ${quote(text)}`);
    return word === "true";
  }

  count(element: ElementId, name: string): number | undefined {
    const text = this.image.attribute(element, name);
    if (text === undefined) return undefined;
    if (!/^\s*\d+\s*$/.test(text)) this.fail(element, `${name} must be a whole number, not ${quote(text)}`);
    return Number(text);
  }

  /** Equal filters are the same object. */
  filter(text: string): Filter {
    const filter =
      this.filters.get(text) ?? parseFilter(text, { hexEscapes: true, maxDepth: this.limits.filterDepth });
    this.filters.set(text, filter);
    return filter;
  }

  /** The items of a list such as `<units><unit/>…</units>`. Anything else in it would be lost, so is an error. */
  items(parent: ElementId, list: string, item: string): ElementId[] {
    const { image } = this;
    const { records, bounds } = image;
    const lists = image.children(parent, list);
    const items =
      lists.length === 1 ? image.children(lists[0]) : lists.flatMap((element) => image.children(element));
    for (let i = 0, wanted = image.nameId(item); i < items.length; i++) {
      if (records[bounds[items[i]] >> 2] !== wanted)
        this.fail(items[i], `<${list}> holds <${image.name(items[i])}> where <${item}> should be`);
    }
    return items;
  }

  /** The `<properties>` of an element, or some of them. */
  properties(
    parent: ElementId,
    isWanted?: (name: string) => boolean,
    list = "properties",
  ): Map<string, string> {
    const properties = new Map<string, string>();
    for (const element of this.image.children(this.image.child(parent, list), "property")) {
      const name = this.image.attribute(element, "name") ?? "";
      if (!isWanted || isWanted(name)) properties.set(name, this.image.attribute(element, "value") ?? "");
    }
    return properties;
  }

  /** The same by the numbers of names and values, which decodes nothing. A value that is left out is -1. */
  visitProperties<Owner>(
    parent: ElementId,
    list: string,
    owner: Owner,
    visit: (owner: Owner, name: number, value: number) => void,
  ): void {
    const { image, keys } = this;
    const { records, bounds } = image;
    const properties = image.child(parent, list);
    if (properties === undefined) return;
    for (let at = image.contentStart(properties), end = bounds[properties + 1] >> 2; at < end; at++) {
      const element = records[at];
      const start = element < 0 ? 0 : bounds[element] >> 2;
      if (element < 0 || records[start] !== keys.property) continue;
      const isUsual =
        records[start + 1] >= 2 && records[start + 2] === keys.name && records[start + 4] === keys.value;
      const name = isUsual ? records[start + 3] : image.valueId(element, keys.name);
      if (name >= 0) visit(owner, name, isUsual ? records[start + 5] : image.valueId(element, keys.value));
    }
  }

  /** One of the `<properties>`. It decodes no other's value. */
  property(parent: ElementId, name: string): string | undefined {
    const { image, keys } = this;
    const elements = image.children(image.child(parent, "properties"), "property");
    for (let at = elements.length - 1; at >= 0; at--) {
      const id = image.valueId(elements[at], keys.name);
      if (id >= 0 && image.value(id) === name) return image.attribute(elements[at], "value") ?? "";
    }
    return undefined;
  }

  isSet(parent: ElementId, name: string): boolean {
    return this.property(parent, name)?.trim().toLowerCase() === "true";
  }
}
