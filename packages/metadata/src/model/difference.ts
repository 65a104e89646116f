import { groupBy } from "../base/multimap.ts";
import { compareUnits, isCategory, type Unit, unitLabel } from "./unit.ts";
import { compareVersions } from "./version.ts";

/** How one set of units differs from another. Each list has the features first, and is then by id. */
export interface Difference {
  readonly format: 1;
  /** As `ID/VERSION`. */
  readonly added: readonly string[];
  readonly removed: readonly string[];
  readonly updated: readonly {
    readonly id: string;
    readonly from: string;
    readonly to: string;
    readonly downgrade?: true;
  }[];
  /** The ids in these lists that are features, products or other awads. */
  readonly features: readonly string[];
}

/**
 * Compares two sets of units, less their categories. Where an id has several versions, those on both sides
 * drop out. The rest are paired from the newest down, first within each major version.
 */
export function diffUnits(before: readonly Unit[], after: readonly Unit[]): Difference {
  const [gone, come] = [onlyIn(before, after), onlyIn(after, before)];
  const isFeature = ({ kind, id }: Unit): boolean => kind === "awad" || id.endsWith(".feature.group");
  const features = new Set([...gone, ...come].filter(isFeature).map(({ id }) => id));
  const inOrder = (a: Unit, b: Unit): number =>
    Number(features.has(b.id)) - Number(features.has(a.id)) || compareUnits(a, b);

  const successors = new Map<Unit, Unit>();
  const paired = new Set<Unit>();
  for (const keyOf of [(unit: Unit) => `${unit.id}/${unit.version.major}`, (unit: Unit) => unit.id]) {
    const open = groupBy(
      come.filter((unit) => !paired.has(unit)),
      keyOf,
    );
    for (const old of gone.toReversed()) {
      const next = paired.has(old) ? undefined : open.get(keyOf(old))?.pop();
      if (!next) continue;
      successors.set(old, next);
      paired.add(old).add(next);
    }
  }
  const unpaired = (units: Unit[]): string[] =>
    units
      .filter((unit) => !paired.has(unit))
      .sort(inOrder)
      .map(unitLabel);
  return {
    format: 1,
    added: unpaired(come),
    removed: unpaired(gone),
    updated: [...successors]
      .sort(([a], [b]) => inOrder(a, b))
      .map(([old, next]) => ({
        id: old.id,
        from: old.version.text,
        to: next.version.text,
        ...(compareVersions(next.version, old.version) < 0 && { downgrade: true as const }),
      })),
    features: [...features].sort(),
  };
}

function onlyIn(units: readonly Unit[], others: readonly Unit[]): Unit[] {
  const own = new Map(units.map((unit) => [unitLabel(unit), unit]));
  for (const unit of others) own.delete(unitLabel(unit));
  return [...own.values()].filter((unit) => !isCategory(unit)).sort(compareUnits);
}
