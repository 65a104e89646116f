// A large repository is written as a cwad of pointers to parts, so that a client fetches only the parts that it
// needs. Units go into parts in order of id, since neighbours by name tend to need each other. Where a part ends
// depends on the ids alone, so a new version of a unit changes one part and leaves the others in clients' caches.

import { hashText } from "../base/hash.ts";
import { compareUnits, type Unit } from "../model/unit.ts";

/** Ids in a part. Smaller parts waste less of a download, and cost more requests. */
const usualSize = 64;
/** Each feature repeats its licence, and is several times as long as a bundle. */
const usualFeatures = 16;

/** Features and source are bulky, and no bundle needs them, so they are kept apart from the bundles. */
function shelf({ id }: Unit): number {
  return [".feature.group", ".feature.jar", ".source"].findIndex((suffix) => id.endsWith(suffix));
}

/** Lists of units. All versions of an id share one. */
export function partition(units: readonly Unit[]): Unit[][] {
  const parts: Unit[][] = [];
  let count = 0;
  let previous: Unit | undefined;
  for (const unit of units.toSorted((a, b) => shelf(a) - shelf(b) || compareUnits(a, b))) {
    if (unit.id !== previous?.id) {
      const size = /\.feature\.(?:group|jar)$/.test(unit.id) ? usualFeatures : usualSize;
      const mayStart = count >= size / 2 && (hashText(unit.id) >>> 8) % (size / 2) === 0;
      if (!previous || mayStart || count >= 3 * size) {
        parts.push([]);
        count = 0;
      }
      count++;
    }
    parts[parts.length - 1].push(unit);
    previous = unit;
  }
  return parts;
}
