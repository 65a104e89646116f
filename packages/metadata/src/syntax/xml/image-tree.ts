import { locating } from "../../base/error.ts";
import { resolveNames, type Scope } from "./document-names.ts";
import type { XmlElement } from "./element.ts";
import type { ElementId, XmlImage } from "./scanner/image.ts";

/** Makes parts of an image into trees, with their prefixes resolved. */
export class ImageTree {
  private readonly image: XmlImage;
  private readonly url: string;
  private readonly built = new Map<ElementId, { element: XmlElement; outer: Scope }>();

  constructor(image: XmlImage, url: string) {
    this.image = image;
    this.url = url;
  }

  /** Elements of one number are one object. */
  element(id: ElementId, outer: Scope): XmlElement {
    const known = this.built.get(id);
    if (known?.outer === outer) return known.element;
    const element = this.altered(id, outer, (child, scope) => this.element(child, scope));
    this.built.set(id, { element, outer });
    return element;
  }

  /** An element whose child elements are what `make` gives for them, if it gives anything. */
  altered(
    id: ElementId,
    outer: Scope,
    make: (child: ElementId, scope: Scope) => XmlElement | undefined,
  ): XmlElement {
    const { namespace, name, attributes, scope } = this.startTag(id, outer);
    const children: (XmlElement | string)[] = [];
    for (const each of this.image.content(id)) {
      const child = typeof each === "string" ? each : make(each, scope);
      if (child !== undefined) children.push(child);
    }
    return { namespace, name, attributes, children, line: this.image.line(id) };
  }

  startTag(id: ElementId, outer: Scope): ReturnType<typeof resolveNames> {
    const { image, url } = this;
    return locating({ url, line: image.line(id) }, () =>
      resolveNames(image.name(id), image.attributes(id), outer),
    );
  }
}
