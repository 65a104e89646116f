// A bundle's own META-INF/UPDATE.XML is an ordinary entry that may leave out whatever is computed. What it
// states takes the place of the computed thing of the same name, and what it lists in <u:remove> goes.

import { locating, WadkitError } from "../../base/error.ts";
import { isLocal } from "../../base/urls.ts";
import type { Resource } from "../../io/transport.ts";
import { platformKeys } from "../../model/platform.ts";
import { type Capability, isIdNamespace, namespaces, type Requirement } from "../../model/requirement.ts";
import { compareUnits, copyUnit, type Unit, unitLabel } from "../../model/unit.ts";
import { childElements, parseXml } from "../../syntax/xml/document.ts";
import { type XmlElement, xmlNamespace } from "../../syntax/xml/element.ts";
import type { ReadContext } from "../format.ts";
import { prepareForHtml } from "../update-xml/markup.ts";
import { readUpdateTree, type UpdateDocument } from "../update-xml/read.ts";
import { tagOf } from "../update-xml/vocabulary.ts";

export interface Overrides {
  readonly stated: Unit;
  /** Those of its `<u:wad>` or `<u:awad>`, as written. They tell what is stated from what is a default. */
  readonly attributes: XmlElement["attributes"];
  readonly removed: Pick<Unit, "requires" | "provides">;
}

/** Relative links start from `folder`, which is where the unit's own document will be. */
export async function readOverrides(
  { bytes, url }: Resource,
  computed: Unit,
  folder: string,
  { limits, warn }: Pick<ReadContext, "limits" | "warn">,
): Promise<Overrides> {
  const parsed = await parseXml(bytes, url, limits);
  await prepareForHtml(parsed);
  const root = withDefaults(parsed, { [`{${xmlNamespace}}base`]: folder });
  const identity = { id: computed.id, version: computed.version.text };
  let attributes: Overrides["attributes"] = new Map();
  const read = (partsOf: (payload: XmlElement) => XmlElement[]): UpdateDocument => {
    const complete = (payload: XmlElement): XmlElement => {
      attributes = payload.attributes;
      return { ...withDefaults(payload, identity), children: partsOf(payload) };
    };
    return readUpdateTree(
      locating({ url }, () => mapPayloads(root, complete)),
      url,
      limits,
    );
  };
  const isRemoval = (part: XmlElement): boolean => tagOf(part) === "u:remove";
  const document = read((payload) => childElements(payload).filter((part) => !isRemoval(part)));
  const [stated, other] = document.units;
  if (!stated || other) throw new WadkitError("malformed", "the document must hold one unit", { url });
  const [removed] = read((payload) =>
    childElements(payload)
      .filter(isRemoval)
      .flatMap((it) => childElements(it)),
  ).units;
  document.warnings.forEach(warn);
  if (compareUnits(stated, computed) !== 0) {
    const message = `this describes ${unitLabel(stated)}, but is applied to ${unitLabel(computed)}, which holds it`;
    warn({ code: "other-identity", message, location: stated.origin });
  }
  // Every wad is read as providing its own bundle, which is neither news nor a thing to remove.
  const added = ({ provides, id }: Unit): Capability[] =>
    provides.filter((it) => !(it.namespace === namespaces.bundle && it.name === id && !it.attributes));
  return {
    stated: copyUnit(stated, { provides: added(stated) }),
    attributes,
    removed: { requires: removed.requires, provides: added(removed) },
  };
}

export function applyOverrides(unit: Unit, { stated, attributes, removed }: Overrides): Unit {
  const requires = stated.requires.map((requirement) => rewired(requirement, unit.requires));
  const replacedRequirements = [
    ...requires.filter(({ necessity }) => necessity !== "forbidden"),
    ...removed.requires,
  ];
  const replacedCapabilities = [...stated.provides, ...removed.provides];
  // A JAR cannot hold its own checksum, so an enclosure only says where else to get it.
  const url = stated.artifacts.find((artifact) => artifact.url && !isLocal(artifact.url))?.url;
  const unpack = attributes.get("unpack");
  const { details } = unit;
  const phases = stated.details.instructions ?? [];
  const instructions = [
    ...(details.instructions ?? []).filter((it) => !phases.some(({ phase }) => phase === it.phase)),
    ...phases,
  ];
  const properties = { ...details.properties, ...stated.details.properties };
  return copyUnit(unit, {
    singleton: attributes.has("singleton") ? stated.singleton : unit.singleton,
    filter: [...platformKeys, "filter"].some((name) => attributes.has(name)) ? stated.filter : unit.filter,
    channels: stated.channels,
    requires: [
      ...unit.requires.filter((own) => !replacedRequirements.some((it) => sameTarget(it, own))),
      ...requires,
    ],
    provides: [
      ...unit.provides.filter((own) => !replacedCapabilities.some((it) => sameTarget(it, own))),
      ...stated.provides,
    ],
    replaces: [...unit.replaces, ...stated.replaces],
    patch: stated.patch ?? unit.patch,
    artifacts: unit.artifacts.map((artifact) => ({
      ...artifact,
      url: url ?? artifact.url,
      unpack: unpack === undefined ? artifact.unpack : /true|1/i.test(unpack),
    })),
    details: {
      ...details,
      ...stated.details,
      ...(instructions.length > 0 && { instructions }),
      ...(Object.keys(properties).length > 0 && { properties }),
    },
  });
}

/** A requirement that overrides Require-Bundle or Fragment-Host still stands for that wire. */
function rewired(requirement: Requirement, computed: readonly Requirement[]): Requirement {
  const replaced = computed.find((own) => sameTarget(own, requirement));
  if (!replaced || requirement.necessity === "forbidden") return requirement;
  const role = requirement.role ?? replaced.role;
  return { ...requirement, namespace: replaced.namespace, ...(role && { role }) };
}

function sameTarget(a: Requirement | Capability, b: Requirement | Capability): boolean {
  return (
    a.name === b.name &&
    (a.namespace === b.namespace || (isIdNamespace(a.namespace) && isIdNamespace(b.namespace)))
  );
}

function withDefaults(element: XmlElement, defaults: Readonly<Record<string, string>>): XmlElement {
  return { ...element, attributes: new Map([...Object.entries(defaults), ...element.attributes]) };
}

function mapPayloads(element: XmlElement, map: (payload: XmlElement) => XmlElement): XmlElement {
  const tag = tagOf(element);
  if (tag === "u:wad" || tag === "u:awad") return map(element);
  return {
    ...element,
    children: element.children.map((child) => (typeof child === "string" ? child : mapPayloads(child, map))),
  };
}
