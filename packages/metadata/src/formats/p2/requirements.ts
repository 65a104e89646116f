import { locating } from "../../base/error.ts";
import { memoised } from "../../base/memoised.ts";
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

const flags = ["optional", "greedy", "multiple"] as const;
const usedNames = [
  "required",
  "requiredProperties",
  "description",
  "filter",
  "namespace",
  "name",
  "range",
  "match",
] as const;

/** Reads `<required>` and `<requiredProperties>` elements. Equal requirements are the same object. */
export class RequirementReader {
  private readonly document: IndexDocument;
  private readonly keys: Readonly<Record<(typeof usedNames)[number], number>>;
  /** By the number of an attribute's name. */
  private readonly flags: readonly ((typeof flags)[number] | undefined)[];
  /** `<requiredProperties>` by the numbers of their namespace and filter. */
  private readonly matching = new Map<string, Requirement | Unsupported>();
  private readonly requirements = new Map<ElementId, Requirement | Unsupported>();
  /** By the number of the value. */
  private readonly namespaces = new Map<number, string>();
  private readonly rangesByValue = new Map<number, VersionRange | Unsupported>();
  private readonly filters = new Map<ElementId, Filter | undefined>();
  private readonly inRole = memoised((role: RequirementRole) =>
    memoised((requirement: Requirement): Requirement => ({ ...requirement, role })),
  );

  constructor(document: IndexDocument) {
    this.document = document;

    this.keys = document.image.nameIds(...usedNames);
    this.flags = document.image.parts.names.map((name) => flags.find((flag) => flag === name));
  }

  requirement(element: ElementId): Requirement | Unsupported {
    let requirement = this.requirements.get(element);
    if (!requirement) {
      requirement = this.readUsual(element) ?? this.readAny(element);
      this.requirements.set(element, requirement);
    }
    return requirement;
  }

  withRole(requirement: Requirement, role: RequirementRole): Requirement {
    return this.inRole(role)(requirement);
  }

  /** The `<filter>` of a unit or a requirement. */
  filter(parent: ElementId): Filter | undefined {
    const element = this.document.image.child(parent, "filter");
    return element === undefined ? undefined : (this.filters.get(element) ?? this.readFilter(element));
  }

  private readFilter(element: ElementId): Filter | undefined {
    const { document } = this;
    const text = document.image.text(element);
    const filter =
      text === "" ? undefined : locating(document.location(element), () => document.filter(text));
    this.filters.set(element, filter);
    return filter;
  }

  /** A short cut for nearly all, which looks at each attribute once. It gives nothing for one that needs more. */
  private readUsual(element: ElementId): Requirement | Unsupported | undefined {
    const { keys } = this;
    const { image } = this.document;
    const { records, bounds } = image;
    const start = bounds[element] >> 2;
    const content = start + 2 + 2 * records[start + 1];
    let namespace = -1;
    let name = -1;
    let range = -1;
    let match = -1;
    let cardinality = usualCardinality;
    for (let at = start + 2; at < content; at += 2) {
      const key = records[at];
      const value = records[at + 1];
      if (key === keys.namespace) namespace = value;
      else if (key === keys.name) name = value;
      else if (key === keys.range) range = value;
      else if (key === keys.match) match = value;
      else {
        const flag = this.flags[key];
        if (flag === undefined) return undefined;
        cardinality = { ...cardinality, [flag]: this.document.flag(element, flag) };
      }
    }
    let hasFilter = false;
    for (let at = content, end = bounds[element + 1] >> 2; at < end; at++) {
      const child = records[at] < 0 ? keys.description : records[bounds[records[at]] >> 2];
      if (child === keys.description) continue;
      if (child !== keys.filter) return undefined;
      hasFilter = true;
    }
    // Each bundle's requirement on Java differs from the next one's only in its description.
    if (records[start] === keys.requiredProperties && cardinality === usualCardinality && !hasFilter)
      return this.readOnce(element, `${namespace} ${match}`);
    if (records[start] !== keys.required || match >= 0 || namespace < 0 || name < 0 || range < 0)
      return undefined;
    const versions = this.rangesByValue.get(range) ?? this.rangeAt(element, range);
    if (versions instanceof Unsupported) return versions;
    const target = {
      namespace: this.namespaces.get(namespace) ?? this.namespaceAt(namespace),
      name: image.trimmed(name),
      range: versions,
    };
    return requirementFromP2(target, cardinality, hasFilter ? this.filter(element) : undefined);
  }

  private readOnce(element: ElementId, key: string): Requirement | Unsupported {
    const requirement = this.matching.get(key) ?? this.readAny(element);
    this.matching.set(key, requirement);
    return requirement;
  }

  private readAny(element: ElementId): Requirement | Unsupported {
    return locating(this.document.location(element), () => this.read(element));
  }

  private rangeAt(element: ElementId, value: number): VersionRange | Unsupported {
    const { document } = this;
    const range = locating(document.location(element), () => readP2Range(document.image.trimmed(value)));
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
    const stray = image.children(element).map(image.name, image).find(isStray);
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
    const range = readP2Range(document.required(element, "range"));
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
