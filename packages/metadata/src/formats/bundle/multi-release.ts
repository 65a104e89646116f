// A multi-release JAR may hold META-INF/versions/N/OSGI-INF/MANIFEST.MF. The newest of those that the
// running Java reaches replaces two headers of the main manifest. A requirement that holds only for some
// releases says so in its filter:
//
//     Import-Package: a, b      with, for 11,  Import-Package: a, c
//
// requires a everywhere, b where (!(java.release>=11)), and c where (java.release>=11).

import { groupBy } from "../../base/multimap.ts";
import { type Filter, joinFilters } from "../../model/filter.ts";
import { javaReleaseProperty, lastJavaRelease } from "../../model/platform.ts";
import type { Requirement } from "../../model/requirement.ts";
import type { Contents } from "./contents.ts";
import { type Manifest, parseManifest } from "./manifest.ts";

/** The main manifest as the framework sees it from one release of Java on. */
export interface ReleaseManifest {
  readonly release: number;
  readonly manifest: Manifest;
}

const replaceable = ["import-package", "require-capability"];
const firstRelease = 9;

/** Oldest first. */
export async function readReleaseManifests(main: Manifest, contents: Contents): Promise<ReleaseManifest[]> {
  if (main.headers.get("multi-release")?.value.toLowerCase() !== "true") return [];
  const found: ReleaseManifest[] = [];
  for (let release = firstRelease; release <= lastJavaRelease; release++) {
    const file = await contents.get(`META-INF/versions/${release}/OSGI-INF/MANIFEST.MF`);
    if (!file) continue;
    const own = [...parseManifest(file.bytes, file.url, () => {}).headers];
    const headers = new Map([...main.headers, ...own.filter(([name]) => replaceable.includes(name))]);
    found.push({ release, manifest: { url: file.url, headers } });
  }
  return found;
}

export function requirementsByRelease(
  main: Manifest,
  others: readonly ReleaseManifest[],
  read: (manifest: Manifest) => Requirement[],
): Requirement[] {
  if (others.length === 0) return read(main);
  const from = (at: number): Filter | undefined =>
    others[at] && { op: ">=", key: javaReleaseProperty, value: String(others[at].release) };
  const spans = [main, ...others.map(({ manifest }) => manifest)].flatMap((manifest, at) => {
    const end = from(at);
    const filter = joinFilters("&", [from(at - 1), end && { op: "!", operand: end }]);
    return read(manifest).map((requirement) => ({ requirement, filter }));
  });
  return [...groupBy(spans, ({ requirement }) => JSON.stringify(requirement)).values()].map((same) => {
    const filters = [...new Set(same.map(({ filter }) => filter))];
    const { requirement } = same[0];
    return filters.length > others.length
      ? requirement
      : { ...requirement, filter: joinFilters("|", filters) };
  });
}
