import { type Capability, namespaces, type Unit } from "@wadkit/metadata";
import {
  append,
  type CompiledIndex,
  CompiledUnit,
  Listings,
  memoised,
  spaceOf,
  topicOf,
} from "@wadkit/metadata/internal";
import type { UnitId } from "./unit-ids.ts";

export interface Provided {
  readonly unit: UnitId;
  readonly capability: Capability;
}

interface Owner {
  readonly unit: UnitId | undefined;
  /** Some unit has the id as a capability. */
  readonly isShared: boolean;
}

interface Numbered {
  readonly index: CompiledIndex;
  /** By row: the unit's number in the catalog, or -1. */
  readonly numbers: Int32Array;
}

/** What the units of a catalog declare that they provide, by namespace and name. */
export class Capabilities {
  indexCount = 0;
  private readonly compiled = new Listings<Numbered>();
  /** The capabilities of the units that are in no compiled index. */
  private readonly plain = new Map<string, Map<string, Provided[]>>();

  private readonly plainIds = new Map<string, UnitId>();
  private readonly units: readonly Unit[];

  constructor(units: readonly Unit[]) {
    this.units = units;
    const known = new Map<CompiledIndex, Numbered>();
    let last: Numbered | undefined;
    for (let id = 0; id < units.length; id++) {
      const unit = units[id];
      if (unit instanceof CompiledUnit) {
        const { index } = unit;
        if (index !== last?.index) last = known.get(index) ?? this.adopt(index, known);
        last.numbers[unit.row] = id;
        continue;
      }
      this.plainIds.set(unit.id, id);
      for (const capability of unit.provides) {
        const names = this.plain.get(capability.namespace) ?? new Map<string, Provided[]>();
        this.plain.set(capability.namespace, names);
        append(names, capability.name, { unit: id, capability });
      }
    }
  }

  /** Goes through every capability of a name, or with no name, of the whole namespace. */
  visit(
    namespace: string,
    name: string | undefined,
    take: (unit: UnitId, capability: Capability) => void,
  ): void {
    const names = this.plain.get(namespace);
    if (names)
      for (const each of name === undefined ? [...names.values()].flat() : (names.get(name) ?? []))
        take(each.unit, each.capability);
    const add = ({ index, numbers }: Numbered, row: number, place: number): void => {
      const capability = numbers[row] < 0 ? undefined : index.capability(place, namespace, name);
      if (capability) take(numbers[row], capability);
    };
    if (name === undefined) this.compiled.visitSpace(spaceOf(namespace), add);
    else this.compiled.visitTopic(topicOf(namespace, name), add);
  }

  /** Some version of an id. */
  unitNamed(id: string): UnitId | undefined {
    return this.lookUp(id).unit;
  }

  /** The same, but only if no unit has the id as a capability. */
  soleOwnerOf(id: string): UnitId | undefined {
    const { unit, isShared } = this.lookUp(id);
    return isShared || this.plain.get(namespaces.unit)?.has(id) ? undefined : unit;
  }

  private lookUp(id: string): Owner {
    return this.indexCount < 2 ? this.findOwner(id) : this.knownOwner(id);
  }

  private readonly knownOwner = memoised((id: string) => this.findOwner(id));

  private findOwner(id: string): Owner {
    const { units } = this;
    const found = { unit: this.plainIds.size > 0 ? this.plainIds.get(id) : undefined, isShared: false };
    this.compiled.visitTopic(topicOf(namespaces.unit, id), ({ numbers }, row, place) => {
      if (place >= 0) found.isShared = true;
      else if (numbers[row] >= 0 && units[numbers[row]].id === id) found.unit = numbers[row];
    });
    return found;
  }

  private adopt(index: CompiledIndex, known: Map<CompiledIndex, Numbered>): Numbered {
    const numbered = { index, numbers: new Int32Array(index.units.length).fill(-1) };
    known.set(index, numbered);
    this.indexCount++;
    this.compiled.add(index.columns, numbered);
    return numbered;
  }
}
