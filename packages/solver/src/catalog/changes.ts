import { groupBy } from "@wadkit/metadata/internal";
import type { Operation } from "../types/plan.ts";
import type { Catalog } from "./catalog.ts";
import type { UnitId } from "./unit-ids.ts";

/** How a final state differs from what is installed. */
export interface Changes {
  readonly added: readonly UnitId[];
  /** For each added unit that is an update, the version that it replaces. */
  readonly replaced: ReadonlyMap<UnitId, UnitId>;
  /** Those that go with nothing of their id in their place. */
  readonly removed: readonly UnitId[];
}

/** Where versions of one id both come and go, the newest of each make an update. */
export function changesOf(catalog: Catalog, units: readonly UnitId[]): Changes {
  const added = units.filter((unit) => catalog.isInstalled[unit] === 0);
  const staying = new Set(catalog.installed.length > 0 ? units : []);
  const gone = groupBy(
    catalog.installed.filter((unit) => !staying.has(unit)),
    (unit) => catalog.families[unit],
  );
  const replaced = new Map<UnitId, UnitId>();
  for (const unit of gone.size > 0 ? added : []) {
    const old = gone.get(catalog.families[unit])?.shift();
    if (old !== undefined) replaced.set(unit, old);
  }
  return { added, replaced, removed: [...gone.values()].flat() };
}

export function countChanges({
  added,
  replaced,
  removed,
}: Changes): Record<Operation["kind"] | "downgrade", number> {
  const downgrade = [...replaced].filter(([unit, old]) => old < unit).length;
  return {
    install: added.length - replaced.size,
    update: replaced.size - downgrade,
    downgrade,
    uninstall: removed.length,
  };
}
