import type { Tag } from "../../../syntax/xml/document-writer.ts";
import type { ElementId, XmlImage } from "../../../syntax/xml/scanner/image.ts";

/** An element of an index just as it was read, with all that the model has no place for. */
export function originalTag(image: XmlImage, element: ElementId): Tag {
  const children = image.children(element).map((child) => originalTag(image, child));
  return {
    name: image.name(element),
    attributes: Object.fromEntries(image.attributes(element)),
    content: children.length > 0 ? children : image.text(element) || undefined,
  };
}
