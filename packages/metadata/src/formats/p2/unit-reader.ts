import { locating } from "../../base/error.ts";
import type { CompiledUnit } from "../../compiled/compiled-index.ts";
import { traits } from "../../compiled/traits.ts";
import { anyVersion, type VersionRange } from "../../model/range.ts";
import { namespaces, type Requirement } from "../../model/requirement.ts";
import type { Patch, Replaced, Unit } from "../../model/unit.ts";
import type { Version } from "../../model/version.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import { type ArtifactKey, readArtifactKey } from "./artifact-keys.ts";
import { CapabilityReader } from "./capabilities.ts";
import type { IndexDocument } from "./index-document.ts";
import { namesMember, ownUpdateRange, replacedByQuery } from "./mapping.ts";
import { RequirementReader } from "./requirements.ts";
import { readP2Range, standInVersion, Unsupported } from "./versions.ts";

const none: readonly Requirement[] = [];

const unitParts = /* @__PURE__ */ new Set([
  ...["provides", "requires", "hostRequirements", "metaRequirements", "filter", "update"],
  ...["patchScope", "changes", "lifeCycle"],
  ...["properties", "artifacts", "touchpoint", "touchpointData", "licenses", "copyright"],
]);

/** Reads the parts of a `<unit>` that planning depends on. What it cannot evaluate, it adds to `skipped`. */
export class UnitReader {
  readonly document: IndexDocument;
  readonly capabilities: CapabilityReader;
  readonly requirements: RequirementReader;

  constructor(document: IndexDocument) {
    this.document = document;
    this.capabilities = new CapabilityReader(document);
    this.requirements = new RequirementReader(document);
  }

  version(element: ElementId): Version {
    const version = this.capabilities.version(element);
    return version instanceof Unsupported
      ? standInVersion(this.document.required(element, "version"))
      : version;
  }

  requires(element: ElementId, unit: CompiledUnit): Requirement[] {
    const { requirements } = this;
    const configures = unit.has(traits.configures) ? this.listed(element, "hostRequirements") : none;
    const listed = this.listed(element, "requires");
    const requires = configures.length > 0 ? listed.filter((each) => !configures.includes(each)) : listed;
    const host = unit.has(traits.fragment) ? this.capabilities.hostName(element) : undefined;
    const isAwad = unit.has(traits.awad);
    for (let i = 0; (isAwad || host !== undefined) && i < requires.length; i++) {
      const { namespace, name, necessity } = requires[i];
      if (name === host && namespace === namespaces.bundle) {
        if (necessity !== "forbidden") requires[i] = requirements.withRole(requires[i], "host");
      } else if (isAwad && namesMember(requires[i]))
        requires[i] = requirements.withRole(requires[i], "member");
    }
    if (!unit.has(traits.configures | traits.moreRequirements)) return requires;
    for (const requirement of configures) requires.push(requirements.withRole(requirement, "configures"));
    for (const requirement of this.listed(element, "lifeCycle")) requires.push(requirement);
    for (const each of this.listed(element, "metaRequirements"))
      requires.push(requirements.withRole(each, "installer"));
    return requires;
  }

  replaces(element: ElementId, id: string, skipped?: Unsupported[]): Replaced[] {
    const { document } = this;
    const update = document.image.child(element, "update");
    // Nearly every unit says just that it updates its own older versions.
    if (update === undefined || document.image.attribute(update, "id") === id) return [];
    const replaced = locating(document.location(update), () => this.updatedBy(update));
    if (!(replaced instanceof Unsupported)) return replaced.filter((each) => each.id !== id);
    skipped?.push(replaced);
    return [];
  }

  updates(element: ElementId, unit: Pick<Unit, "id" | "version">): VersionRange | undefined {
    const update = this.document.image.child(element, "update");
    if (update === undefined) return undefined;
    const named = locating(this.document.location(update), () => this.updatedBy(update));
    return named instanceof Unsupported ? undefined : ownUpdateRange(unit, named);
  }

  patch(element: ElementId, skipped?: Unsupported[]): Patch | undefined {
    const { document } = this;
    if (document.image.child(element, "changes") === undefined) return undefined;
    const scope = document
      .items(element, "patchScope", "scope")
      .map((one) => this.listed(one, "requires", skipped));
    const changes = document.items(element, "changes", "change").map((change) => ({
      from: this.listed(change, "from", skipped).at(0),
      to: this.listed(change, "to", skipped).at(0),
    }));
    return { scope, changes };
  }

  artifactKeys(element: ElementId): ArtifactKey[] {
    return this.document
      .items(element, "artifacts", "artifact")
      .map((artifact) => readArtifactKey(this.document, artifact));
  }

  /** Reads all that can be malformed or unsupported, and names the unsupported. */
  check(element: ElementId): string[] {
    const { image } = this.document;
    const version = this.capabilities.version(element);
    const skipped = version instanceof Unsupported ? [version] : [];
    this.document.flag(element, "singleton");
    for (const child of image.children(element)) {
      const part = image.name(child);
      if (!unitParts.has(part)) skipped.push(new Unsupported("the element", part));
    }
    for (const list of ["requires", "hostRequirements", "lifeCycle", "metaRequirements"]) {
      this.listed(element, list, skipped);
    }
    this.requirements.filter(element);
    this.capabilities.providedBy(element, skipped);
    this.replaces(element, this.document.required(element, "id"), skipped);
    this.patch(element, skipped);
    this.artifactKeys(element);
    return skipped.length === 0 ? [] : [...new Set(skipped.map(({ construct }) => construct))];
  }

  private listed(parent: ElementId, name: string, skipped?: Unsupported[]): Requirement[] {
    const { image } = this.document;
    const requirements: Requirement[] = [];
    const { records } = image;
    const wanted = image.nameId(name);
    for (
      let part = image.contentStart(parent), parts = wanted < 0 ? 0 : image.start(parent + 1);
      part < parts;
      part++
    ) {
      const list = records[part];
      if (list < 0 || records[image.start(list)] !== wanted) continue;
      for (let at = image.contentStart(list), end = image.start(list + 1); at < end; at++) {
        if (records[at] < 0) continue;
        const requirement = this.requirements.requirement(records[at]);
        if (requirement instanceof Unsupported) skipped?.push(requirement);
        else requirements.push(requirement);
      }
    }
    return requirements;
  }

  private updatedBy(update: ElementId): Replaced[] | Unsupported {
    const { image } = this.document;
    const expression = image.attribute(update, "match");
    if (expression !== undefined)
      return replacedByQuery(expression, image.attribute(update, "matchParameters"));
    const written = image.attribute(update, "range");
    const range = written === undefined ? anyVersion : readP2Range(written);
    return range instanceof Unsupported ? range : [{ id: this.document.required(update, "id"), range }];
  }
}
