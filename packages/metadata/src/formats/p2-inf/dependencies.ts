import { quote, WadkitError } from "../../base/error.ts";
import { type Filter, parseFilter } from "../../model/filter.ts";
import { anyVersion, type VersionRange } from "../../model/range.ts";
import type { Capability, Requirement } from "../../model/requirement.ts";
import type { Replaced } from "../../model/unit.ts";
import { parseVersion, type Version } from "../../model/version.ts";
import {
  namespaceFromP2,
  replacedByQuery,
  requirementFromP2,
  type Target,
  targetOfQuery,
} from "../p2/mapping.ts";
import { readP2Range, readP2Version, Unsupported } from "../p2/versions.ts";
import { flag, parsed, required, type Section, text } from "./sections.ts";

/** Fills in `$version$` and `$qualifier$`. An empty qualifier takes the dot before it along. */
function substitute(written: string, { text, qualifier }: Version): string {
  return written
    .replaceAll("$version$", text)
    .replace(/(\.?)\$qualifier\$/g, (_, dot: string) => qualifier && dot + qualifier);
}

/** In these readers, `host` is the version of the bundle or feature that has the p2.inf. */
export function readVersion(section: Section, host: Version): Version | undefined {
  return parsed(section, "version", (value) => supported(readP2Version(substitute(value, host))));
}

export function readFilter(section: Section): Filter | undefined {
  return parsed(section, "filter", (value) => parseFilter(value, { hexEscapes: true }));
}

export function readCapability(section: Section, host: Version): Capability {
  return {
    namespace: namespaceFromP2(required(section, "namespace")),
    name: required(section, "name"),
    version: readVersion(section, host) ?? parseVersion("1.0.0"),
  };
}

export function readRequirement(section: Section, host: Version): Requirement | Unsupported {
  const target = readTarget(section, host);
  const cardinality = {
    optional: flag(section, "optional"),
    multiple: flag(section, "multiple"),
    greedy: flag(section, "greedy"),
    min: parsed(section, "min", count),
    max: parsed(section, "max", count),
  };
  const filter = readFilter(section);
  return target instanceof Unsupported ? target : requirementFromP2(target, cardinality, filter);
}

/** All that the unit `id` says it is an update of, its own id included. */
export function readReplaced(section: Section, id: string, host: Version): Replaced[] | Unsupported {
  const range = readRange(section, "update.range", host);
  const other = text(section, "update.id") ?? id;
  const byQuery = parsed(section, "update.matchExp", (value) => replacedByQuery(substitute(value, host)));
  if (byQuery) return byQuery;
  return range instanceof Unsupported ? range : [{ id: other, range }];
}

function readTarget(section: Section, host: Version): Target | Unsupported {
  const byQuery = parsed(section, "matchExp", (value) => targetOfQuery(substitute(value, host)));
  if (byQuery) return byQuery;
  const namespace = namespaceFromP2(required(section, "namespace"));
  const name = required(section, "name");
  const range = readRange(section, "range", host);
  return range instanceof Unsupported ? range : { namespace, name, range };
}

function readRange(section: Section, name: string, host: Version): VersionRange | Unsupported {
  return parsed(section, name, (value) => readP2Range(substitute(value, host))) ?? anyVersion;
}

function supported(version: Version | Unsupported): Version {
  if (!(version instanceof Unsupported)) return version;
  throw new WadkitError("unsupported", `${version.construct} cannot be published`);
}

function count(value: string): number {
  if (/^\d+$/.test(value)) return Number(value);
  throw new WadkitError("malformed", `${quote(value)} is not a whole number`);
}
