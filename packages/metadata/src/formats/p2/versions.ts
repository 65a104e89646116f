// Beside OSGi's, p2 has a general kind of version: `raw:1.2.3.'a'`, perhaps followed by the format and
// text that it was made from. `M` is above every version and `-M` is the lowest, which is 0.0.0.
import { quote } from "../../base/error.ts";
import { anyVersion, type Interval, parseRange, type VersionRange } from "../../model/range.ts";
import { parseVersion, readOsgi, type Version, zeroVersion } from "../../model/version.ts";

/** A construct that is legal in p2 and that we cannot evaluate. */
export class Unsupported {
  readonly construct: string;

  constructor(kind: string, written: string) {
    this.construct = `${kind} ${quote(written)}`;
  }
}

const general = /^\s*(?:raw:|format\()/;
const rawVersion = /^(\d+(?:\.\d+){0,2})(?:\.(?:'([\w-]*)'|"([\w-]*)"))?$/;

/** Throws a `malformed` error for text that is no version to p2 either. */
export function readP2Version(text: string): Version | Unsupported {
  if (!general.test(text)) return parseVersion(text);
  return readRaw(rawPart(text)) ?? new Unsupported("the non-OSGi version", text);
}

/** A label for a unit whose version is unsupported: its numbers, and then the rest as a qualifier. */
export function standInVersion(text: string): Version {
  const written = text.slice(text.lastIndexOf(":") + 1).trim();
  const numbers = /^(\d{1,9})(?:\.(\d{1,9}))?(?:\.(\d{1,9}))?\.?/.exec(written);
  const qualifier = written.slice(numbers?.[0].length).replace(/[^\w-]/g, "_") || "raw";
  return parseVersion(
    [1, 2, 3]
      .map((part) => numbers?.[part] ?? 0)
      .join(".")
      .concat(".", qualifier),
  );
}

export function readP2Range(text: string): VersionRange | Unsupported {
  if (!general.test(text)) return parseOsgiRange(text);
  const raw = rawPart(text);
  const [, open, low, high, close] = /^([[(])([^,]*),([^,]*)([\])])$/.exec(raw) ?? ["", "[", raw, "M", "]"];
  const min = readRaw(low.trim());
  const max = readRaw(high.trim());
  if (!min || (!max && high.trim() !== "M")) return new Unsupported("the non-OSGi range", text);
  return rangeOf({ min, includesMin: open === "[", max, includesMax: max !== undefined && close === "]" });
}

/** The model also takes semver's `^1.2`, which to p2 is an error. */
function parseOsgiRange(text: string): VersionRange {
  const range = parseRange(text);
  if (!range.interval) parseVersion(text);
  return range;
}

/** The range of an interval, with text that reads back as the same. */
export function rangeOf({ min, includesMin, max, includesMax }: Interval): VersionRange {
  if (!max && includesMin) return min.text === zeroVersion.text ? anyVersion : parseRange(min.text);
  // OSGi cannot write "above" with no upper bound, but "-" is the least that a qualifier can grow by.
  if (!max) return parseRange(`${min.text}${min.qualifier ? "" : "."}-`);
  return parseRange(`${includesMin ? "[" : "("}${min.text},${max.text}${includesMax ? "]" : ")"}`);
}

function rawPart(text: string): string {
  return /^\s*raw:([^/]*)/.exec(text)?.[1].trim() ?? "";
}

function readRaw(raw: string): Version | undefined {
  if (raw === "-M") return zeroVersion;
  const parts = rawVersion.exec(raw);
  const qualifier = parts?.[2] || parts?.[3];
  return parts ? readOsgi(qualifier ? `${parts[1]}.${qualifier}` : parts[1]) : undefined;
}
