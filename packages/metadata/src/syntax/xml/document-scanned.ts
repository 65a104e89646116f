import { locating, WadkitError } from "../../base/error.ts";
import type { Limits } from "../../base/limits.ts";
import { outermostScope, resolveNames, type Scope } from "./document-names.ts";
import type { XmlElement } from "./element.ts";
import { countLineEnds } from "./scanner/characters.ts";
import type { ElementId, XmlImage } from "./scanner/image.ts";
import { scanXml } from "./scanner/scan.ts";

export async function scanDocument(bytes: Uint8Array, url: string, limits: Limits): Promise<XmlImage> {
  try {
    return await scanXml([bytes], { url, limits, isDocument: true });
  } catch (error) {
    if (!(error instanceof WadkitError) || error.code !== "malformed" || /UTF-8/.test(error.reason))
      throw error;
    const text = new TextDecoder().decode(bytes).trimEnd();
    if (!isCutShort(text))
      throw new WadkitError("malformed", `the XML is not well formed: ${error.reason}`, error.location);
    const reason = "the document ends before its root element is closed: it may be truncated";
    throw new WadkitError("malformed", reason, { url, line: countLineEnds(text) + 1 });
  }
}

function isCutShort(text: string): boolean {
  const start = text.slice(Math.max(0, text.search(/<[^?]/))).slice(0, 2000);
  const [, root, selfClosed] = /^<([^\s/>]*)[^<>]*?(\/)?(?:>|<|$)/.exec(start) ?? [];
  if (root === undefined) return true;
  const close = text.lastIndexOf(`</${root}`);
  return !selfClosed && (close < 0 || !text.includes(">", close));
}

/** Elements that are alike are one object, with the line of the first. */
export function treeOf(image: XmlImage, url: string): XmlElement {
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
