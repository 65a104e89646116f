import type { Installation } from "@wadkit/metadata";
import type { Catalog } from "../catalog/catalog.ts";
import { isActive, keepsInstalled } from "../catalog/need.ts";
import { ascending, type UnitId } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";

/** Why each installed unit is there. Every one is in exactly one list. */
export interface InstalledRoles {
  /** If not, every installed unit counts as a root. */
  readonly isRecorded: boolean;
  /** They must stay, at their version or a newer one. */
  readonly roots: readonly UnitId[];
  /** Roots that may go if they must. */
  readonly optionalRoots: readonly UnitId[];
  /** Nothing needs them even now. They stay if they can, since no request should sweep them up in passing. */
  readonly strays: readonly UnitId[];
  /** They stay for as long as something needs them. */
  readonly dependencies: readonly UnitId[];
}

export function rolesOf(view: View, installation: Installation | undefined): InstalledRoles {
  const { catalog } = view;
  const recorded = installation?.roots;
  if (!recorded)
    return { isRecorded: false, roots: catalog.installed, optionalRoots: [], strays: [], dependencies: [] };
  const labelled = (optional: boolean): UnitId[] =>
    installedUnits(
      catalog,
      recorded.filter((root) => Boolean(root.optional) === optional).map(({ unit }) => unit),
    );
  const roots = labelled(false);
  const optionalRoots = labelled(true).filter((unit) => !roots.includes(unit));
  const isRoot = new Set([...roots, ...optionalRoots]);
  const needed = new Set(isRoot);
  for (const unit of needed) {
    for (const need of view.needsOf(unit)) {
      if (!keepsInstalled(need) || !isActive(need, catalog.isInstalled)) continue;
      for (const candidate of need.candidates) if (catalog.isInstalled[candidate]) needed.add(candidate);
    }
  }
  return {
    isRecorded: true,
    roots,
    optionalRoots,
    strays: catalog.installed.filter((unit) => !needed.has(unit)),
    dependencies: catalog.installed.filter((unit) => needed.has(unit) && !isRoot.has(unit)),
  };
}

function installedUnits(catalog: Catalog, labels: readonly string[]): UnitId[] {
  const units = labels.map((label) => catalog.find(label)).filter((unit) => unit !== undefined);
  return [...new Set(units)].filter((unit) => catalog.isInstalled[unit]).sort(ascending);
}
