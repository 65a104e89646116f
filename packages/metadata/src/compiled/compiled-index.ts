import type { Location } from "../base/error.ts";
import type { Filter } from "../model/filter.ts";
import type { VersionRange } from "../model/range.ts";
import type { Capability, Requirement } from "../model/requirement.ts";
import type { Artifact, CapabilityIndex, Patch, Provider, Replaced, Unit } from "../model/unit.ts";
import type { UnitDetails } from "../model/unit-details.ts";
import type { Version } from "../model/version.ts";
import type { Columns } from "./columns.ts";
import { visitSpace, visitTopic } from "./listing.ts";
import { spaceOf, topicOf } from "./topics.ts";
import { traits } from "./traits.ts";

/** How a format reads one field of the unit that it keeps at a place. */
export interface Decoder {
  /** Callers know this format's units as plain data, so a spread of one has to copy its fields. */
  readonly ownFields?: boolean;
  id(id: number): string;
  version(place: number): Version;
  filter(place: number): Filter | undefined;
  channels(place: number): readonly string[];
  provides(place: number): readonly Capability[];
  requires(place: number, unit: Unit): readonly Requirement[];
  replaces(place: number, unit: Unit): readonly Replaced[];
  updates(place: number, unit: Unit): VersionRange | undefined;
  patch(place: number): Patch | undefined;
  unsupported(place: number): readonly string[];
  artifacts(place: number, unit: Unit): readonly Artifact[];
  details(place: number): UnitDetails;
  origin(place: number): Location;
  /** What an entry of the listing stands for, unless that cannot be evaluated. */
  capability(place: number): Capability | undefined;
}

/** How one load offers units: the channels of those that have none, and where their artifacts are fetched. */
export interface Offer {
  readonly channels: readonly string[];
  relocate(artifact: Artifact): Artifact;
}

const none: readonly never[] = [];

/** The units of one document, as views of its columns. */
export class CompiledIndex implements CapabilityIndex {
  readonly columns: Columns;
  readonly decoder: Decoder;
  readonly offer: Offer | undefined;
  /** By row. */
  readonly units: readonly CompiledUnit[];

  constructor(columns: Columns, decoder: Decoder, offer?: Offer) {
    this.columns = columns;
    this.decoder = decoder;
    this.offer = offer;
    const units: CompiledUnit[] = [];
    const { ids } = columns;
    for (let row = 0; row < ids.length; row++) units.push(new CompiledUnit(this, row, decoder.id(ids[row])));
    if (decoder.ownFields) {
      const accessors = fieldAccessors();
      for (const unit of units) Object.defineProperties(unit, accessors);
    }
    this.units = units;
  }

  /** The capability that an entry leads to, if it really has this name, or with no name, this namespace. */
  capability(place: number, namespace: string, name: string | undefined): Capability | undefined {
    const found = place < 0 ? undefined : this.decoder.capability(place);
    return found?.namespace === namespace && (name === undefined || found.name === name) ? found : undefined;
  }

  find(namespace: string, name: string | undefined): Provider[] {
    const found: Provider[] = [];
    const add = (_: unknown, row: number, place: number): void => {
      const capability = this.capability(place, namespace, name);
      if (capability) found.push({ unit: this.units[row], capability });
    };
    if (name === undefined) visitSpace(this.columns, spaceOf(namespace), this, add);
    else visitTopic(this.columns, topicOf(namespace, name), this, add);
    return found;
  }
}

/** The fields that few units are asked for. */
interface Seldom {
  filter?: Filter;
  channels?: readonly string[];
  replaces?: readonly Replaced[];
  patch?: Patch;
  artifacts?: readonly Artifact[];
  details?: UnitDetails;
}

/** A plan looks at a small part of a release, so each field is decoded when it is first read. */
export class CompiledUnit implements Unit {
  readonly id: string;
  readonly #index: CompiledIndex;
  readonly #row: number;
  #version: Version | undefined;
  #provides: readonly Capability[] | undefined;
  #requires: readonly Requirement[] | undefined;
  #seldom: Seldom | undefined;

  constructor(index: CompiledIndex, row: number, id: string) {
    this.id = id;
    this.#index = index;
    this.#row = row;
  }

  get index(): CompiledIndex {
    return this.#index;
  }

  get row(): number {
    return this.#row;
  }

  /** Whether it has any of these `traits`. */
  has(wanted: number): boolean {
    return (this.#index.columns.traits[this.#row] & wanted) !== 0;
  }

  get kind(): Unit["kind"] {
    return this.has(traits.awad) ? "awad" : "wad";
  }

  get singleton(): boolean {
    return this.has(traits.singleton);
  }

  get partial(): boolean {
    return this.has(traits.partial);
  }

  get hidesId(): boolean {
    return this.has(traits.hidesId);
  }

  get version(): Version {
    this.#version ??= this.#index.decoder.version(this.#place());
    return this.#version;
  }

  get provides(): readonly Capability[] {
    this.#provides ??= this.#index.decoder.provides(this.#place());
    return this.#provides;
  }

  get requires(): readonly Requirement[] {
    this.#requires ??= this.#index.decoder.requires(this.#place(), this);
    return this.#requires;
  }

  get filter(): Filter | undefined {
    return this.has(traits.filter) ? this.#remembered("filter") : undefined;
  }

  get channels(): readonly string[] {
    const own = (this.has(traits.channels) && this.#remembered("channels")) || none;
    return own.length > 0 ? own : (this.#index.offer?.channels ?? none);
  }

  get replaces(): readonly Replaced[] {
    return (this.has(traits.replaces) && this.#remembered("replaces")) || none;
  }

  get patch(): Patch | undefined {
    return this.has(traits.patch) ? this.#remembered("patch") : undefined;
  }

  get details(): UnitDetails {
    return this.#remembered("details") ?? {};
  }

  get artifacts(): readonly Artifact[] {
    this.#seldom ??= {};
    if (!this.#seldom.artifacts) {
      const { decoder, offer } = this.#index;
      const written = decoder.artifacts(this.#place(), this);
      this.#seldom.artifacts = offer ? written.map(offer.relocate) : written;
    }
    return this.#seldom.artifacts;
  }

  get updates(): VersionRange | undefined {
    return this.#index.decoder.updates(this.#place(), this);
  }

  get unsupported(): readonly string[] {
    return this.#index.decoder.unsupported(this.#place());
  }

  get origin(): Location {
    return this.#index.decoder.origin(this.#place());
  }

  #place(): number {
    return this.#index.columns.units[this.#row];
  }

  #remembered<Field extends Exclude<keyof Seldom, "artifacts">>(field: Field): Seldom[Field] {
    this.#seldom ??= {};
    this.#seldom[field] ??= this.#index.decoder[field](this.#place(), this) as Seldom[Field];
    return this.#seldom[field];
  }
}

function fieldAccessors(): PropertyDescriptorMap {
  const all = Object.entries(Object.getOwnPropertyDescriptors(CompiledUnit.prototype));
  const fields = all.filter(([name, { get }]) => get && name !== "index" && name !== "row");
  const accessors = Object.fromEntries(fields.map(([name, { get }]) => [name, { get, enumerable: true }]));
  // Plain data leaves these out where they are false.
  for (const name of ["partial", "hidesId"] as const) {
    accessors[name].get = function (this: CompiledUnit): true | undefined {
      return this.has(traits[name]) || undefined;
    };
  }
  return accessors;
}

/** False if a unit is known to have none of these `traits`, which saves decoding it to find out. */
export function mayHave(unit: Unit, wanted: number): boolean {
  return !(unit instanceof CompiledUnit) || unit.has(wanted);
}
