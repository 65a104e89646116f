import { locating } from "../../base/error.ts";
import { fragmentNamespace } from "../../model/eclipse-names.ts";
import type { AttributeValue } from "../../model/filter-match.ts";
import { type Capability, namespaces } from "../../model/requirement.ts";
import { readAnyVersion, type Version } from "../../model/version.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import type { IndexDocument } from "./index-document.ts";
import { namespaceFromP2 } from "./mapping.ts";
import { readP2Version, Unsupported } from "./versions.ts";

const usedNames = ["provides", "provided", "id", "namespace", "name", "version"] as const;

/** Reads `<provided>` elements and versions, each distinct one once, by the numbers of names and values. */
export class CapabilityReader {
  private readonly document: IndexDocument;
  private readonly keys: Readonly<Record<(typeof usedNames)[number], number>>;
  private readonly capabilities = new Map<ElementId, Capability | Unsupported>();
  /** Reused, so that each unit costs one array of just the right size. */
  private readonly found: Capability[] = [];
  private readonly versions = new Map<number, Version | Unsupported>();
  private readonly namespaces = new Map<number, string>();
  private readonly attributeSets = new Map<ElementId, Properties>();

  constructor(document: IndexDocument) {
    this.document = document;
    this.keys = document.image.nameIds(...usedNames);
  }

  /** What a unit provides beside its own id. What cannot be evaluated is added to `skipped`. */
  providedBy(unit: ElementId, skipped?: Unsupported[]): Capability[] {
    const { found, keys } = this;
    const { image } = this.document;
    const { records, bounds } = image;
    let count = 0;
    for (let part = image.contentStart(unit), partsEnd = bounds[unit + 1] >> 2; part < partsEnd; part++) {
      const list = records[part];
      if (list < 0 || records[bounds[list] >> 2] !== keys.provides) continue;
      for (let at = image.contentStart(list), end = bounds[list + 1] >> 2; at < end; at++) {
        const element = records[at];
        if (element < 0) continue;
        const capability = this.capability(element);
        if (capability instanceof Unsupported) skipped?.push(capability);
        else if (capability.namespace !== namespaces.unit || !this.isOwnId(capability, unit))
          found[count++] = capability;
      }
    }
    return found.slice(0, count);
  }

  capability(element: ElementId): Capability | Unsupported {
    let capability = this.capabilities.get(element);
    if (!capability) {
      capability = this.read(element);
      this.capabilities.set(element, capability);
    }
    return capability;
  }

  /** Whether a `<provided>` in the namespace of units is the unit's own id and version. */
  isOwn(element: ElementId, unit: ElementId): boolean {
    const { keys } = this;
    const { image } = this.document;
    const isUsual =
      image.valueId(element, keys.name) === image.valueId(unit, keys.id) &&
      image.valueId(element, keys.version) === image.valueId(unit, keys.version);
    const capability = isUsual ? undefined : this.capability(element);
    return !capability || (!(capability instanceof Unsupported) && this.isOwnId(capability, unit));
  }

  mayHaveUses(element: ElementId): boolean {
    const { image } = this.document;
    if (image.isEmpty(element)) return false;
    return this.document.property(element, usesKey) !== undefined;
  }

  /** The host that a unit says it is a fragment of. */
  hostName(unit: ElementId): string | undefined {
    const { image } = this.document;
    const { records } = image;
    const list = image.child(unit, "provides");
    if (list === undefined) return undefined;
    for (let at = image.contentStart(list), end = image.start(list + 1), last = -1; at < end; at++) {
      const id = records[at] < 0 ? -1 : image.valueId(records[at], this.keys.namespace);
      if (id >= 0 && id !== last && this.namespace(id) === fragmentNamespace) return this.nameOf(records[at]);
      last = id;
    }
    return undefined;
  }

  nameOf(element: ElementId): string {
    const { image } = this.document;
    return image.trimmed(image.valueId(element, this.keys.name));
  }

  /** The `version` attribute of any element. */
  version(element: ElementId): Version | Unsupported {
    const id = this.document.image.valueId(element, this.keys.version);
    if (id < 0) this.document.missing(element, "version");
    return this.versions.get(id) ?? this.readVersion(element, id);
  }

  private isOwnId({ name, version }: Capability, unit: ElementId): boolean {
    const own = this.version(unit);
    return (
      name === this.document.required(unit, "id") &&
      !(own instanceof Unsupported) &&
      own.text === version.text
    );
  }

  private readVersion(element: ElementId, id: number): Version | Unsupported {
    const { document } = this;
    const version = locating(document.location(element), () => readP2Version(document.image.value(id)));
    this.versions.set(id, version);
    return version;
  }

  private read(element: ElementId): Capability | Unsupported {
    const { document, keys } = this;
    const { image } = document;
    const { records, bounds } = image;
    const start = bounds[element] >> 2;
    const content = start + 2 + 2 * records[start + 1];
    if (records[start] !== keys.provided) return new Unsupported("the element", image.name(element));
    let namespaceId = -1;
    let nameId = -1;
    let versionId = -1;
    for (let at = start + 2; at < content; at += 2) {
      const key = records[at];
      if (key === keys.namespace) namespaceId = records[at + 1];
      else if (key === keys.name) nameId = records[at + 1];
      else if (key === keys.version) versionId = records[at + 1];
    }
    if (namespaceId < 0 || nameId < 0 || versionId < 0)
      document.missing(element, namespaceId < 0 ? "namespace" : nameId < 0 ? "name" : "version");
    const namespace = this.namespace(namespaceId);
    const name = image.trimmed(nameId);
    const version = this.versions.get(versionId) ?? this.readVersion(element, versionId);
    if (version instanceof Unsupported) return version;
    const list = content === bounds[element + 1] >> 2 ? undefined : image.child(element, "properties");
    if (list === undefined) return { namespace, name, version };
    return { namespace, name, version, ...(this.attributeSets.get(list) ?? this.properties(list)) };
  }

  private namespace(id: number): string {
    let namespace = this.namespaces.get(id);
    if (namespace === undefined) {
      namespace = namespaceFromP2(this.document.image.value(id).trim());
      this.namespaces.set(id, namespace);
    }
    return namespace;
  }

  /** Since 2025, the properties of an export hold its directives and attributes, each kind under a prefix. */
  private properties(list: ElementId): Properties {
    const { image } = this.document;
    const properties: { -readonly [Key in keyof Properties]: Properties[Key] } = {};
    const attributes: [string, AttributeValue][] = [];
    const elements = image.children(list, "property");
    for (let i = 0; i < elements.length; i++) {
      const key = image.attribute(elements[i], "name") ?? "";
      const text = image.attribute(elements[i], "value") ?? "";
      if (key === usesKey || key === mandatoryKey) {
        const names = text.match(/[^,\s]+/g);
        if (names) properties[key === usesKey ? "uses" : "mandatory"] = names;
      } else if (!key.startsWith(directivePrefix)) {
        const name = key.startsWith(attributePrefix) ? key.slice(attributePrefix.length) : key;
        attributes.push([name, typed(text, image.attribute(elements[i], "type"))]);
      }
    }
    if (attributes.length > 0) properties.attributes = Object.fromEntries(attributes);
    this.attributeSets.set(list, properties);
    return properties;
  }
}

type Properties = Pick<Capability, "attributes" | "uses" | "mandatory">;

const [directivePrefix, attributePrefix] = ["java.package.directive.", "java.package.attribute."];

const [usesKey, mandatoryKey] = [`${directivePrefix}uses`, `${directivePrefix}mandatory`];

function typed(text: string, type: string | undefined): AttributeValue {
  if (type === undefined) return text;
  const itemType = /^List(?:<(\w+)>)?$/.exec(type);
  if (!itemType) return scalar(text, type);
  return text.split(",").map((item) => scalar(item.trim(), itemType[1]));
}

function scalar(text: string, type: string | undefined): string | number | Version {
  if (type === "Version") return readAnyVersion(text) ?? text;
  const isNumber =
    /^(?:Integer|Long|Short|Byte|Float|Double)$/.test(type ?? "") && Number.isFinite(Number(text));
  return isNumber ? Number(text) : text;
}
