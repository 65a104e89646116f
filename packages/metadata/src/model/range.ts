import satisfies from "semver/functions/satisfies.js";
import validRange from "semver/ranges/valid.js";
import { quote, WadkitError } from "../base/error.ts";
import { compareVersions, readAnyVersion, readOsgi, type Version, zeroVersion } from "./version.ts";

/**
 * A set of versions. It is read in the scheme of the version that it is tested against: `1.2` is
 * "at least 1.2.0" to an OSGi version and "1.2.x" to a semver one. Interval notation serves both.
 */
export interface VersionRange {
  /** As written, less outer spaces. Empty for any version. */
  readonly text: string;
  /** Absent for text that only semver can read, such as `^1.2`, which no OSGi version matches. */
  readonly interval: Interval | undefined;
}

/** The bounds of a range. With no `max`, it has no end. */
export interface Interval {
  readonly min: Version;
  readonly includesMin: boolean;
  readonly max: Version | undefined;
  readonly includesMax: boolean;
}

export const anyVersion: VersionRange = { text: "", interval: atLeast(zeroVersion) };

/** Reads an OSGi or semver range. Throws a `malformed` error for text that is neither. */
export function parseRange(written: string): VersionRange {
  const text = written.trim();
  if (text === "") return anyVersion;
  if (isBracketed(text)) return { text, interval: parseInterval(text) };
  const min = readOsgi(text);
  if (min) return { text, interval: atLeast(min) };
  if (validRange(text) !== null) return { text, interval: undefined };
  throw notARange(text);
}

/** The range that holds one version. */
export function exactly(version: Version): VersionRange {
  const interval = { min: version, includesMin: true, max: version, includesMax: true };
  return { text: `[${version.text},${version.text}]`, interval };
}

/** The one version that a range holds, if it is of that kind. */
export function exactVersion({ interval }: VersionRange): Version | undefined {
  if (!interval?.max || !interval.includesMin || !interval.includesMax) return undefined;
  return compareVersions(interval.min, interval.max) === 0 ? interval.min : undefined;
}

/** Whether a version is in a range, which is read in the scheme of that version. */
export function inRange(version: Version, { text, interval }: VersionRange): boolean {
  if (text === "") return true;
  if (version.scheme === "semver" && !isBracketed(text)) return satisfies(version.text, text);
  if (!interval) return false;
  const aboveMin = compareVersions(version, interval.min);
  if (aboveMin < 0 || (aboveMin === 0 && !interval.includesMin)) return false;
  if (!interval.max) return true;
  const aboveMax = compareVersions(version, interval.max);
  return aboveMax < 0 || (aboveMax === 0 && interval.includesMax);
}

/** Whether the bounds of two intervals leave any room in common. A range is empty if it misses itself. */
export function rangesOverlap(a: VersionRange, b: VersionRange): boolean {
  if (!a.interval || !b.interval) return true;
  const both = [a.interval, b.interval];
  return both.every((low) => both.every((high) => startsBeforeEnd(low, high)));
}

function startsBeforeEnd(low: Interval, high: Interval): boolean {
  if (!high.max) return true;
  const order = compareVersions(low.min, high.max);
  return order < 0 || (order === 0 && low.includesMin && high.includesMax);
}

function isBracketed(text: string): boolean {
  return text[0] === "[" || text[0] === "(";
}

function atLeast(min: Version): Interval {
  return { min, includesMin: true, max: undefined, includesMax: false };
}

function parseInterval(text: string): Interval {
  const close = text[text.length - 1];
  const bounds = text.slice(1, -1).split(",");
  if ((close !== "]" && close !== ")") || bounds.length !== 2) throw notARange(text);
  const min = readAnyVersion(bounds[0]);
  const max = bounds[1] === bounds[0] ? min : readAnyVersion(bounds[1]);
  if (!min || !max) throw notARange(text);
  return { min, includesMin: text[0] === "[", max, includesMax: close === "]" };
}

function notARange(text: string): WadkitError {
  return new WadkitError("malformed", `${quote(text)} is not a version range such as 1.2 or [1.2,2.0)`);
}
