import { quote, WadkitError } from "../base/error.ts";
import type { PlacedRequirement } from "../formats/update-xml/cursor.ts";
import { namespaces } from "../model/requirement.ts";
import type { Unit } from "../model/unit.ts";
import type { VersionScheme } from "../model/version.ts";

/**
 * Throws for a range that only semver can read, such as `^1.2` or `1.x`, if all that it names has OSGi
 * versions. It would match nothing, and no single document has enough in it to see that.
 */
export function checkRangeSchemes(ranges: readonly PlacedRequirement[], units: readonly Unit[]): void {
  if (ranges.length === 0) return;
  const schemes = new Map(
    ranges.map(({ requirement: { namespace, name } }) => [`${namespace}\n${name}`, new Set<VersionScheme>()]),
  );
  for (const { id, version, provides } of units) {
    schemes.get(`${namespaces.unit}\n${id}`)?.add(version.scheme);
    for (const provided of provides)
      schemes.get(`${provided.namespace}\n${provided.name}`)?.add(provided.version.scheme);
  }
  for (const { requirement, location } of ranges) {
    const { namespace, name, range } = requirement;
    const found = schemes.get(`${namespace}\n${name}`);
    if (!found?.has("osgi") || found.has("semver")) continue;
    const reason = `${quote(range.text)} is a semver range, but ${name} has OSGi versions: write a range such as 1.2 or [1.2,2.0)`;
    throw new WadkitError("malformed", reason, location);
  }
}
