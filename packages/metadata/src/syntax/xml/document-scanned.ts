import { locating } from "../../base/error.ts";
import type { Limits } from "../../base/limits.ts";
import { outermostScope, resolveNames, type Scope } from "./document-names.ts";
import type { XmlElement } from "./element.ts";
import type { ElementId } from "./scanner/image.ts";
import { scanXml } from "./scanner/scan.ts";

/** Builds the tree with the scanner. Elements that are alike are one object, with the line of the first. */
export async function scanTree(bytes: Uint8Array, url: string, limits: Limits): Promise<XmlElement> {
  const image = await scanXml([bytes], { url, limits, keepsBlanks: true });
  const built: ({ element: XmlElement; outer: Scope } | undefined)[] = new Array(image.root + 1);

  function toElement(id: ElementId, outer: Scope): XmlElement {
    const known = built[id];
    if (known?.outer === outer) return known.element;
    const line = image.line(id);
    const { namespace, name, attributes, scope } = locating({ url, line }, () =>
      resolveNames(image.name(id), image.attributes(id), outer),
    );
    const children = image
      .content(id)
      .map((child) => (typeof child === "string" ? child : toElement(child, scope)));
    const element = { namespace, name, attributes, children, line };
    built[id] = { element, outer };
    return element;
  }

  return toElement(image.root, outermostScope());
}
