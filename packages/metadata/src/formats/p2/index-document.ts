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

  constructor(image: XmlImage, url: string, limits: Limits) {
    this.image = image;
    this.url = url;
    this.limits = limits;
  }

  location(element: ElementId): Location {
    return { url: this.url, line: this.image.line(element) };
  }

  fail(element: ElementId, reason: string): never {
    throw new WadkitError("malformed", reason, this.location(element));
  }

  required(element: ElementId, name: string): string {
    return this.image.attribute(element, name)?.trim() ?? this.missing(element, name);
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
    const lists = image.children(parent, list);
    const items =
      lists.length === 1 ? image.children(lists[0]) : lists.flatMap((element) => image.children(element));
    const wanted = image.nameId(item);
    const stray = items.find((element) => image.records[image.start(element)] !== wanted);
    if (stray !== undefined)
      this.fail(stray, `<${list}> holds <${image.name(stray)}> where <${item}> should be`);
    return items;
  }

  /** The `<properties>` of an element, or some of them. */
  properties(parent: ElementId, isWanted?: (name: string) => boolean): Map<string, string> {
    const properties = new Map<string, string>();
    for (const element of this.propertyElements(parent)) {
      const name = this.image.attribute(element, "name") ?? "";
      if (!isWanted || isWanted(name)) properties.set(name, this.image.attribute(element, "value") ?? "");
    }
    return properties;
  }

  /** One of the `<properties>`. It decodes no other's value. */
  property(parent: ElementId, name: string): string | undefined {
    const { image } = this;
    const key = image.nameId("name");
    const elements = this.propertyElements(parent);
    for (let at = elements.length - 1; at >= 0; at--) {
      const id = image.valueId(elements[at], key);
      if (id >= 0 && image.value(id) === name) return image.attribute(elements[at], "value") ?? "";
    }
    return undefined;
  }

  isSet(parent: ElementId, name: string): boolean {
    return this.property(parent, name)?.trim().toLowerCase() === "true";
  }

  private propertyElements(parent: ElementId): ElementId[] {
    return this.image.children(this.image.child(parent, "properties"), "property");
  }
}
