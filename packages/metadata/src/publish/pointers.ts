import type { Unit } from "../model/unit.ts";
import type { Pointer } from "../update-xml/pointer.ts";
import { summariseUnits } from "../update-xml/pointer-index.ts";

/** What a document offers, as far as that is known. */
export interface Offering {
  readonly units: readonly Unit[];
  /** It leads to documents that have not been read, so nobody can list all that is behind it. */
  readonly open: boolean;
}

/** A pointer that lets a client pass the document by unless it needs something there. */
export function pointerTo(pointer: Pointer, { units, open }: Offering): Pointer {
  const dates = units.flatMap(({ details }) => details.updated ?? []);
  const summary = open ? { lists: undefined, index: undefined } : summariseUnits(units);
  return { ...pointer, updated: dates.sort().at(-1) ?? pointer.updated, ...summary };
}

export function joinOfferings(offerings: readonly Offering[]): Offering {
  return { units: offerings.flatMap(({ units }) => units), open: offerings.some(({ open }) => open) };
}
