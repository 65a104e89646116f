import { none, type UnitId } from "../catalog/catalog.ts";
import type { Need } from "../catalog/need.ts";

/** Something that may hold of a plan: these units are in it, those are not, and this need is met. */
export interface Trial {
  readonly present: readonly UnitId[];
  readonly absent: readonly UnitId[];
  readonly met: Need | undefined;
}

export function trial({ present = none, absent = none, met }: Partial<Trial>): Trial {
  return { present, absent, met };
}

/** A wish for the first of some trials that can hold. */
export interface Preference {
  readonly options: readonly Trial[];
  /**
   * What a granted option does for the units that it names.
   * - `root`: they are in the plan for their own sake.
   * - `keep`: they are installed, and stay if anything in the plan has a use for them.
   * - `steer`: nothing. It only narrows the choices that follow.
   */
  readonly role: "root" | "keep" | "steer";
}
