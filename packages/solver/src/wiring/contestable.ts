// Nearly every package has one exporter in the whole catalog, and so in any plan. What is left is worked out once
// for each unit, and not for each plan.
import { namespaces } from "@wadkit/metadata";
import { memoisedFor } from "@wadkit/metadata/internal";
import type { UnitId } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";
import { declarationsOf, importOf, possibleHosts } from "./declarations.ts";

/** Whether two bundles could offer a package in one plan. */
const isContestable = memoisedFor((view: View, name: string): boolean => {
  const provided = view.catalog.provided(namespaces.package, name);
  if (provided.length !== 1) return provided.length > 1;
  if (possibleHosts(view, provided[0].unit).length > 1) return true;
  const { java } = view;
  const plain = importOf(name);
  return java.onPlatform(plain) !== undefined || java.speakers.some((unit) => java.inUnit(unit, plain));
});

export const contestableExports = memoisedFor((view: View, unit: UnitId): readonly string[] =>
  [...declarationsOf(view, unit).exports.keys()].filter((name) => isContestable(view, name)),
);

/** Those that a unit imports, and those that its capabilities use. */
export const contestableUses = memoisedFor(
  (view: View, unit: UnitId): Record<"imports" | "used", string[]> => {
    const { imports, used } = declarationsOf(view, unit);
    const among = (names: Iterable<string>): string[] =>
      [...names].filter((name) => isContestable(view, name));
    return { imports: among(imports.keys()), used: among(used) };
  },
);
