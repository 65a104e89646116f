import { type Location, WadkitError, type Warning } from "../../base/error.ts";
import type { Filter } from "../../model/filter.ts";
import type { VersionRange } from "../../model/range.ts";
import type { Capability, Requirement } from "../../model/requirement.ts";
import {
  type Artifact,
  type CapabilityIndex,
  createUnit,
  type Patch,
  type Replaced,
  type Unit,
  unitLabel,
} from "../../model/unit.ts";
import type { UnitDetails } from "../../model/unit-details.ts";
import { readOsgi, type Version } from "../../model/version.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import { type ArtifactKey, artifactKind, type LocateArtifact } from "./artifacts.ts";
import { ImageCapabilityIndex } from "./capability-index.ts";
import { DetailsReader } from "./details.ts";
import type { IndexDocument } from "./index-document.ts";
import { findRoutine } from "./routine.ts";
import { UnitReader } from "./unit-reader.ts";
import { standInVersion, Unsupported } from "./versions.ts";

interface Readers {
  readonly plan: UnitReader;
  readonly details: DetailsReader;
  readonly index: CapabilityIndex;
  readonly locate: LocateArtifact;
  /** An index in which no unit lists its own id was written by hand, and takes that for granted. */
  readonly listsIds: boolean;
  readonly unsupported: ReadonlyMap<ElementId, readonly string[]>;
}

const none: readonly never[] = [];

/** Throws if any unit is malformed, and gives the positions of those with something unsupported. */
export function checkUnits(document: IndexDocument): number[] {
  return flaggedUnits(document, (reader, element) => reader.check(element));
}

/** The same for a repository, where one malformed unit is only set aside. */
export function checkIndexUnits(document: IndexDocument): number[] {
  return flaggedUnits(document, (reader, element) => [faultsOf(reader, element)].flat());
}

function faultsOf(reader: UnitReader, element: ElementId): string[] | WadkitError {
  try {
    if (reader.document.required(element, "id") === "") reader.document.missing(element, "id");
    return reader.check(element);
  } catch (error) {
    if (error instanceof WadkitError && error.code === "malformed") return error;
    throw error;
  }
}

/** All that is known of a malformed unit is its name, and why it cannot be installed. */
function setAside({ document }: UnitReader, element: ElementId, { reason, location }: WadkitError): Unit {
  const [id, version = ""] = ["id", "version"].map((name) => document.image.attribute(element, name)?.trim());
  return createUnit({
    id: id || "(unnamed)",
    version: readOsgi(version) ?? standInVersion(version),
    unsupported: [`its malformed metadata (${reason})`],
    partial: true,
    origin: location ?? document.location(element),
  });
}

function flaggedUnits(
  document: IndexDocument,
  faults: (reader: UnitReader, element: ElementId) => readonly unknown[],
): number[] {
  const routine = findRoutine(document);
  const reader = new UnitReader(document);
  const flagged: number[] = [];
  unitElements(document).forEach((element, position) => {
    if (!routine[element] && faults(reader, element).length > 0) flagged.push(position);
  });
  return flagged;
}

/** The units of an index or profile, given what `checkUnits` said of it. */
export function readUnits(
  document: IndexDocument,
  flagged: readonly number[],
  locate: LocateArtifact,
  locale?: string,
): Unit[] {
  const all = unitElements(document);
  const plan = new UnitReader(document);
  const unsupported = new Map<ElementId, readonly string[]>();
  const malformed = new Map<ElementId, Unit>();
  for (const element of flagged.map((position) => all[position])) {
    const faults = faultsOf(plan, element);
    if (faults instanceof WadkitError) malformed.set(element, setAside(plan, element, faults));
    else unsupported.set(element, faults);
  }
  const elements = malformed.size > 0 ? all.filter((element) => !malformed.has(element)) : all;
  const units: Unit[] = [];
  const index = new ImageCapabilityIndex(plan.capabilities, elements, units);
  const readers = {
    plan,
    details: new DetailsReader(document, elements, locale),
    index,
    locate,
    listsIds: elements.some((element) => plan.capabilities.listsOwnId(element)),
    unsupported,
  };
  for (const element of elements) units.push(new IndexedUnit(readers, element));
  let next = 0;
  return malformed.size > 0 ? all.map((element) => malformed.get(element) ?? units[next++]) : units;
}

function unitElements(document: IndexDocument): ElementId[] {
  return document.items(document.image.root, "units", "unit");
}

export function unsupportedWarning(unit: Unit): Warning {
  const message = `${unitLabel(unit)} cannot be installed, because Wadkit cannot evaluate ${unit.unsupported.join(" or ")}`;
  return { code: "unsupported-construct", message, location: unit.origin };
}

/** A plan looks at a small part of a release, so each field is read from the image when it is first used. */
class IndexedUnit implements Unit {
  readonly id: string;
  readonly channels: readonly string[] = none;
  readonly #readers: Readers;
  readonly #element: ElementId;
  #version: Version | undefined;
  #singleton: boolean | undefined;
  #kind: Unit["kind"] | undefined;
  #filter: Filter | false | undefined;
  #provides: readonly Capability[] | undefined;
  #requires: readonly Requirement[] | undefined;

  #replaces: readonly Replaced[] | undefined;
  #patch: Patch | undefined;

  #artifacts: readonly Artifact[] | undefined;
  #details: UnitDetails | undefined;

  constructor(readers: Readers, element: ElementId) {
    const { document } = readers.plan;
    this.id = document.required(element, "id") || document.missing(element, "id");
    this.#readers = readers;
    this.#element = element;
  }

  get version(): Version {
    if (!this.#version) {
      const { document, capabilities } = this.#readers.plan;
      const version = capabilities.version(this.#element);
      this.#version =
        version instanceof Unsupported
          ? standInVersion(document.required(this.#element, "version"))
          : version;
    }
    return this.#version;
  }

  get singleton(): boolean {
    this.#singleton ??= this.#readers.plan.document.flag(this.#element, "singleton") ?? true;
    return this.#singleton;
  }

  get kind(): Unit["kind"] {
    this.#kind ??= this.#readers.plan.document.isSet(this.#element, "org.eclipse.equinox.p2.type.group")
      ? "awad"
      : "wad";
    return this.#kind;
  }

  get filter(): Filter | undefined {
    this.#filter ??= this.#readers.plan.requirements.filter(this.#element) ?? false;
    return this.#filter || undefined;
  }

  get provides(): readonly Capability[] {
    this.#provides ??= this.#readers.plan.capabilities.providedBy(this.#element);
    return this.#provides;
  }

  get requires(): readonly Requirement[] {
    this.#requires ??= this.#readers.plan.requires(this.#element, this);
    return this.#requires;
  }

  get replaces(): readonly Replaced[] {
    this.#replaces ??= this.#readers.plan.replaces(this.#element, this.id);
    return this.#replaces;
  }

  get updates(): VersionRange | undefined {
    return this.#readers.plan.updates(this.#element, this);
  }

  get hidesId(): boolean {
    return this.#readers.listsIds && !this.#readers.plan.capabilities.listsOwnId(this.#element);
  }

  get patch(): Patch | undefined {
    this.#patch ??= this.#readers.plan.patch(this.#element);
    return this.#patch;
  }

  get partial(): boolean {
    return true;
  }

  get unsupported(): readonly string[] {
    return this.#readers.unsupported.get(this.#element) ?? none;
  }

  get artifacts(): readonly Artifact[] {
    this.#artifacts ??= this.#readers.plan.artifactKeys(this.#element).map((key) => this.#artifact(key));
    return this.#artifacts;
  }

  get details(): UnitDetails {
    this.#details ??= this.#readers.details.details(this.#element);
    return this.#details;
  }

  get index(): CapabilityIndex {
    return this.#readers.index;
  }

  get origin(): Location {
    return this.#readers.plan.document.location(this.#element);
  }

  #artifact(key: ArtifactKey): Artifact {
    const label = `${key.id}/${key.version}`;
    return {
      kind: artifactKind(key),
      ...(label !== unitLabel(this) && { key: label }),
      ...this.#readers.locate(key),
      unpack: this.#readers.details.isUnpacked(this.#element),
    };
  }
}
