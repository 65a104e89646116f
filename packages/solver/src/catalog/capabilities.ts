import type { Capability, CapabilityIndex, Unit } from "@wadkit/metadata";
import { append } from "@wadkit/metadata/internal";
import type { UnitId } from "./unit-ids.ts";

export interface Provided {
  readonly unit: UnitId;
  readonly capability: Capability;
}

/** What the units of a catalog declare that they provide, by namespace and name. */
export class Capabilities {
  /** The indexes that some units bring with them, and the numbers of those units. */
  private readonly indexes = new Set<CapabilityIndex>();
  private readonly numbers = new Map<Unit, UnitId>();
  /** The capabilities of the other units. */
  private readonly plain = new Map<string, Map<string, Provided[]>>();

  constructor(units: readonly Unit[]) {
    let lastIndex: CapabilityIndex | undefined;
    for (let unit = 0; unit < units.length; unit++) {
      const { index } = units[unit];
      if (index) {
        if (index !== lastIndex) this.indexes.add(index);
        lastIndex = index;
        this.numbers.set(units[unit], unit);
        continue;
      }
      for (const capability of units[unit].provides) {
        const names = this.plain.get(capability.namespace) ?? new Map<string, Provided[]>();
        this.plain.set(capability.namespace, names);
        append(names, capability.name, { unit, capability });
      }
    }
  }

  /** Adds to a list every capability of a name, or with no name, of the whole namespace. */
  collect(namespace: string, name: string | undefined, found: Provided[]): void {
    const names = this.plain.get(namespace);
    if (names)
      for (const each of name === undefined ? [...names.values()].flat() : (names.get(name) ?? []))
        found.push(each);
    for (const index of this.indexes) {
      for (const { unit: provider, capability } of index.find(namespace, name)) {
        const unit = this.numbers.get(provider);
        if (unit !== undefined) found.push({ unit, capability });
      }
    }
  }
}
