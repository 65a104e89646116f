// A large repository is written as a tree of cwads, so that a client fetches only the parts that it needs.
// Units go into leaves in order of id, since neighbours by name tend to need each other. Each pointer lists
// all that is behind it, so every level repeats the names, and the tree is kept to two levels of pointers.

import { writeUnit } from "../formats/update-xml/write.ts";
import { compareUnits, type Unit } from "../model/unit.ts";

/** Characters in a leaf. Smaller leaves waste less of a download, and cost more requests. */
const leafSize = 24_000;
/** Leaves in a branch. */
const branchWidth = 8;

/** Features and source are bulky, and no bundle needs them, so they are kept apart from the bundles. */
function shelf({ id }: Unit): number {
  return [".feature.group", ".feature.jar", ".source"].findIndex((suffix) => id.endsWith(suffix));
}

/** Branches, each a list of leaves, each a list of units. All versions of an id share a leaf. */
export function partition(units: readonly Unit[]): Unit[][][] {
  const leaves: Unit[][] = [];
  let size = Number.POSITIVE_INFINITY;
  let previous: Unit | undefined;
  for (const unit of units.toSorted((a, b) => shelf(a) - shelf(b) || compareUnits(a, b))) {
    const length = writeUnit(unit).length;
    if (size + length > leafSize && unit.id !== previous?.id) {
      leaves.push([]);
      size = 0;
    }
    leaves[leaves.length - 1].push(unit);
    size += length;
    previous = unit;
  }
  return Array.from({ length: Math.ceil(leaves.length / branchWidth) }, (_, index) =>
    leaves.slice(index * branchWidth, (index + 1) * branchWidth),
  );
}
