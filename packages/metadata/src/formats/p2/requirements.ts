import { locating } from "../../base/error.ts";
import type { Filter } from "../../model/filter.ts";
import type { VersionRange } from "../../model/range.ts";
import type { Requirement, RequirementRole } from "../../model/requirement.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import type { IndexDocument } from "./index-document.ts";
import {
  type Cardinality,
  namespaceFromP2,
  requirementFromP2,
  type Target,
  targetOfFilter,
  targetOfQuery,
} from "./mapping.ts";
import { readP2Range, Unsupported } from "./versions.ts";

const usualCardinality: Cardinality = {};

/** Reads `<required>` and `<requiredProperties>` elements. Equal requirements are the same object. */
export class RequirementReader {
  private readonly document: IndexDocument;
  private readonly usual: (element: ElementId) => number;
  private readonly requirements = new Map<ElementId, Requirement | Unsupported>();
  /** By the number of the value. */
  private readonly namespaces = new Map<number, string>();
  private readonly rangesByValue = new Map<number, VersionRange | Unsupported>();
  private readonly ranges = new Map<string, VersionRange | Unsupported>();
  private readonly filters = new Map<ElementId, Filter | undefined>();
  private readonly roles = new Map<RequirementRole, Map<Requirement, Requirement>>();

  constructor(document: IndexDocument) {
    this.document = document;

    this.usual = document.image.shape("required", ["namespace", "name", "range"]);
  }

  requirement(element: ElementId): Requirement | Unsupported {
    let requirement = this.requirements.get(element);
    if (!requirement) {
      requirement =
        this.readUsual(element) ?? locating(this.document.location(element), () => this.read(element));
      this.requirements.set(element, requirement);
    }
    return requirement;
  }

  withRole(requirement: Requirement, role: RequirementRole): Requirement {
    const known = remembered(this.roles, role, () => new Map<Requirement, Requirement>());
    return remembered(known, requirement, () => ({ ...requirement, role }));
  }

  /** The `<filter>` of a unit or a requirement. */
  filter(parent: ElementId): Filter | undefined {
    const { document } = this;
    const element = document.image.child(parent, "filter");
    if (element === undefined) return undefined;
    return remembered(this.filters, element, () => {
      const text = document.image.text(element);
      return text === "" ? undefined : locating(document.location(element), () => document.filter(text));
    });
  }

  range(text: string): VersionRange | Unsupported {
    return remembered(this.ranges, text, readP2Range);
  }

  /** A short cut for most requirements: a namespace, a name, a range, and no more. */
  private readUsual(element: ElementId): Requirement | Unsupported | undefined {
    const { image } = this.document;
    const at = this.usual(element);
    if (at < 0) return undefined;
    const { records } = image;
    const range = this.rangesByValue.get(records[at + 4]) ?? this.rangeAt(element, records[at + 4]);
    if (range instanceof Unsupported) return range;
    const namespace = this.namespaces.get(records[at]) ?? this.namespaceAt(records[at]);
    return requirementFromP2({ namespace, name: image.trimmed(records[at + 2]), range }, usualCardinality);
  }

  private rangeAt(element: ElementId, value: number): VersionRange | Unsupported {
    const { document } = this;
    const range = locating(document.location(element), () => this.range(document.image.value(value).trim()));
    this.rangesByValue.set(value, range);
    return range;
  }

  private namespaceAt(value: number): string {
    const namespace = namespaceFromP2(this.document.image.value(value).trim());
    this.namespaces.set(value, namespace);
    return namespace;
  }

  private read(element: ElementId): Requirement | Unsupported {
    const { image } = this.document;
    const isEmpty = image.isEmpty(element);
    const stray = isEmpty ? undefined : image.children(element).map(image.name, image).find(isStray);
    const target = stray === undefined ? this.target(element) : new Unsupported("the element", stray);
    if (target instanceof Unsupported) return target;
    return requirementFromP2(target, this.cardinality(element), this.filter(element));
  }

  private target(element: ElementId): Target | Unsupported {
    const { document } = this;
    const { image } = document;
    const kind = image.name(element);
    if (kind === "requiredProperties") {
      const match = document.filter(document.required(element, "match"));
      return targetOfFilter(document.required(element, "namespace"), match);
    }
    if (kind !== "required") return new Unsupported("the element", kind);
    const expression = image.attribute(element, "match");
    if (expression !== undefined)
      return targetOfQuery(expression, image.attribute(element, "matchParameters"));
    const namespace = namespaceFromP2(document.required(element, "namespace"));
    const range = this.range(document.required(element, "range"));
    return range instanceof Unsupported
      ? range
      : { namespace, name: document.required(element, "name"), range };
  }

  private cardinality(element: ElementId): Cardinality {
    const { document } = this;
    return {
      optional: document.flag(element, "optional"),
      multiple: document.flag(element, "multiple"),
      greedy: document.flag(element, "greedy"),
      min: document.count(element, "min"),
      max: document.count(element, "max"),
    };
  }
}

function isStray(child: string): boolean {
  return child !== "filter" && child !== "description";
}

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: (key: Key) => Value): Value {
  let value = known.get(key);
  if (value === undefined) {
    value = make(key);
    known.set(key, value);
  }
  return value;
}
