import { groupBy } from "../../base/multimap.ts";
import type { Unit } from "../../model/unit.ts";
import { compareVersions, type Version } from "../../model/version.ts";

/** The versions of one id, arranged so that a folder of thousands of builds is not searched from end to end for each. */
export class Builds {
  private readonly oldestFirst: readonly Unit[];
  /** For each count of leading parts, the versions that share them. */
  private readonly alike: readonly ReadonlyMap<string, readonly Unit[]>[];

  /** `prefer` orders those that are equally like a version. Where it does not, the oldest is first. */
  constructor(oldestFirst: readonly Unit[], prefer: (a: Unit, b: Unit) => number = () => 0) {
    const preferred = oldestFirst.toSorted(prefer);
    this.oldestFirst = oldestFirst;
    this.alike = [0, 1, 2, 3, 4].map((count) =>
      groupBy(preferred, ({ version }) => prefixOf(version, count)),
    );
  }

  /** Of those that pass a test, the one that shares the most leading parts with a version, and how many those are. */
  mostLike(version: Version, passes: (unit: Unit) => boolean): { unit: Unit; likeness: number } | undefined {
    for (let likeness = 4; likeness >= 0; likeness--) {
      const unit = this.alike[likeness].get(prefixOf(version, likeness))?.find(passes);
      if (unit) return { unit, likeness };
    }
    return undefined;
  }

  /** The oldest that passes a test and is no older than a version. */
  firstFrom(version: Version, passes: (unit: Unit) => boolean): Unit | undefined {
    const all = this.oldestFirst;
    let [low, high] = [0, all.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compareVersions(all[middle].version, version) < 0) low = middle + 1;
      else high = middle;
    }
    for (let at = low; at < all.length; at++) if (passes(all[at])) return all[at];
    return undefined;
  }
}

function prefixOf({ major, minor, micro, qualifier }: Version, count: number): string {
  return [major, minor, micro, qualifier].slice(0, count).join(".");
}
