import {
  createRequirement,
  exactly,
  parseRange,
  parseVersion,
  type Requirement,
  WadkitError,
} from "@wadkit/metadata";
import type { Catalog } from "../catalog/catalog.ts";

/** Reads `ID`, `ID/VERSION` or `ID/RANGE`. Unlike in metadata, a bare version means exactly that one. */
export function parseUnitSpec(catalog: Catalog, text: string): Requirement & { readonly name: string } {
  const slash = text.lastIndexOf("/");
  // An id may itself hold a slash, as in @scope/name.
  const whole = slash < 0 || catalog.versionsOf(text).length > 0;
  const name = idMeant(catalog, (whole ? text : text.slice(0, slash)).trim());
  const versions = whole ? "" : text.slice(slash + 1).trim();
  if (name === "") throw new WadkitError("usage", `${JSON.stringify(text)} names no id`);
  const scheme = catalog.units[catalog.versionsOf(name)[0]]?.version.scheme;
  const isVersion = scheme === "semver" ? /^\d+\.\d+\.\d+([-+]\S+)?$/ : /^\d+(\.\d+){0,2}$|^(\d+\.){3}\S+$/;
  try {
    const range = isVersion.test(versions) ? exactly(parseVersion(versions, scheme)) : parseRange(versions);
    return { ...createRequirement({ range }), name };
  } catch (error) {
    if (!(error instanceof WadkitError)) throw error;
    throw new WadkitError("usage", `cannot read ${JSON.stringify(text)}: ${error.reason}`);
  }
}

/** People name a feature without the suffix of its awad. A unit that has the very id comes first. */
function idMeant(catalog: Catalog, written: string): string {
  return [written, `${written}.feature.group`].find((id) => catalog.versionsOf(id).length > 0) ?? written;
}
