// What has joined UPDATE.XML since version 1 was released is in a namespace of its own, which the first
// readers pass over as they would anyone's extension. They refuse any other name that starts with urn:wadkit.

import type { Tag } from "../../syntax/xml/document-writer.ts";
import type { Attributes } from "./tag.ts";

export const additionsNamespace = "urn:x-wadkit:update-additions:1";

/** The attribute that declares the prefix `x`, if any of these elements has a use for it. */
export function additionsDeclaration(root: Tag): Attributes {
  const isAddition = (name: string): boolean => name.startsWith("x:");
  const uses = ({ name, attributes = {}, content = [] }: Tag): boolean =>
    isAddition(name) ||
    Object.keys(attributes).some((key) => isAddition(key) && attributes[key] !== undefined) ||
    (typeof content !== "string" && content.some((child) => child !== undefined && uses(child)));
  return uses(root) ? { "xmlns:x": additionsNamespace } : {};
}
