import type { UnitId } from "./unit-ids.ts";

/** Stands for the platform's Java where a provider is expected. */
export const JAVA: UnitId = -2;

/** One way in which a bundle would see a package from two places, or from none. */
export interface UsesConflict {
  readonly bundle: UnitId;
  readonly packageName: string;
  /** Where the bundle itself gets the package. */
  readonly own: UnitId;
  /** Where it is exposed to the package from. Absent if `own` does not export it after all. */
  readonly other?: UnitId;
  /** The way from the bundle to `other`: each is a package or bundle, and the unit that provides it. */
  readonly through: readonly { readonly name: string; readonly provider: UnitId }[];
}
