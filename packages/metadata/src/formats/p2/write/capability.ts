import type { AttributeValue, Scalar } from "../../../model/filter-match.ts";
import { type Capability, namespaces } from "../../../model/requirement.ts";
import type { Tag } from "../../../syntax/xml/document-writer.ts";
import type { Lose } from "./losses.ts";
import { listTag, namespaceText, versionText } from "./values.ts";

/** Every export that is read from a manifest has these, and p2 knows them from the unit. */
const exporterKeys = ["bundle-symbolic-name", "bundle-version"];

export function capabilityTag(capability: Capability, lose: Lose): Tag {
  const { name, version, attributes = {}, uses, mandatory } = capability;
  const namespace = namespaceText(capability.namespace);
  const isExport = namespace === namespaces.package;
  // p2 takes these two properties for the name and version, and refuses a list there.
  const implied = [namespace, "version", ...(isExport ? exporterKeys : [])];
  const properties = Object.entries(attributes)
    .filter(([key]) => !implied.includes(key))
    .map(([key, value]) => propertyTag(isExport ? `${namespace}.attribute.${key}` : key, value));
  for (const [directive, names] of Object.entries({ uses, mandatory })) {
    if (!names?.length) continue;
    if (isExport) properties.push(propertyTag(`${namespace}.directive.${directive}`, names));
    else lose(`${directive}:= on a capability that is no package`);
  }
  return {
    name: "provided",
    attributes: { namespace, name, version: versionText(version) },
    content: [listTag("properties", properties)],
  };
}

function propertyTag(name: string, value: AttributeValue): Tag {
  const items: readonly Scalar[] = [value].flat();
  const types = new Set(items.map(typeOf));
  const [itemType = "String"] = types.size > 1 ? [types.has("Double") ? "Double" : "String"] : types;
  const listType = itemType === "String" ? "List" : `List<${itemType}>`;
  const type = Array.isArray(value) ? listType : itemType === "String" ? undefined : itemType;
  const text = items.map((item) => (typeof item === "object" ? versionText(item) : String(item))).join(",");
  return { name: "property", attributes: { name, value: text, type } };
}

function typeOf(value: Scalar): string {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "Long" : "Double";
  return typeof value === "string" ? "String" : "Version";
}
