import SemVer from "semver/classes/semver.js";
import { quote, WadkitError } from "../base/error.ts";

/** The rules by which a version is read and ordered. */
export type VersionScheme = "osgi" | "semver";

/** A version in either scheme. Compare with `compareVersions`, and print `text`. */
export interface Version {
  readonly scheme: VersionScheme;
  /** The canonical form, so `1.02` reads back as `1.2.0`. */
  readonly text: string;
  readonly major: number;
  readonly minor: number;
  readonly micro: number;
  /** OSGi's qualifier, or semver's prerelease. Empty if there is none. */
  readonly qualifier: string;
}

const osgiPattern = /^(\d+)(?:\.(\d+)(?:\.(\d+)(?:\.([\w-]+))?)?)?$/;
const canonicalStart = /^(?:(?:0|[1-9]\d*)(?:\.|$)){3}/;
const largestPart = 2 ** 31 - 1;

/** Throws a `malformed` error for text that is no version of the scheme. Blank OSGi text is 0.0.0. */
export function parseVersion(text: string, scheme: VersionScheme = "osgi"): Version {
  const version = scheme === "osgi" ? readOsgi(text.trim() || "0") : readSemver(text);
  if (version) return version;
  const form =
    scheme === "osgi"
      ? "an OSGi version, which is MAJOR[.MINOR[.MICRO[.QUALIFIER]]]"
      : "a semver version, which is MAJOR.MINOR.PATCH[-PRERELEASE][+BUILD]";
  throw new WadkitError("malformed", `${quote(text)} is not ${form}`);
}

/** Reads text whose scheme is not known. Text that fits both schemes means the same in both. */
export function readAnyVersion(text: string): Version | undefined {
  return readOsgi(text.trim()) ?? readSemver(text);
}

export function readOsgi(text: string): Version | undefined {
  const parts = osgiPattern.exec(text);
  if (!parts) return undefined;
  const major = Number(parts[1]);
  const minor = Number(parts[2] ?? 0);
  const micro = Number(parts[3] ?? 0);
  if (Math.max(major, minor, micro) > largestPart) return undefined;
  const qualifier = parts[4] ?? "";
  const canonical = canonicalStart.test(text)
    ? text
    : `${major}.${minor}.${micro}${qualifier && `.${qualifier}`}`;
  return { scheme: "osgi", text: canonical, major, minor, micro, qualifier };
}

function readSemver(text: string): Version | undefined {
  try {
    const { version, build, major, minor, patch, prerelease } = new SemVer(text.trim());
    const canonical = build.length > 0 ? `${version}+${build.join(".")}` : version;
    return { scheme: "semver", text: canonical, major, minor, micro: patch, qualifier: prerelease.join(".") };
  } catch {
    return undefined;
  }
}

/**
 * Negative if `a` is older, zero if they are the same, positive if `a` is newer.
 * The order is total across schemes: 1.0.0-rc (semver) < 1.0.0 (either) < 1.0.0.rc (OSGi).
 */
export function compareVersions(a: Version, b: Version): number {
  const numeric = a.major - b.major || a.minor - b.minor || a.micro - b.micro;
  if (numeric !== 0 || (a.qualifier === b.qualifier && a.scheme === b.scheme)) return numeric;
  const sides = side(a) - side(b);
  if (sides !== 0 || a.qualifier === b.qualifier) return sides;
  if (a.scheme === "semver") return new SemVer(a.text).comparePre(b.text);
  return a.qualifier < b.qualifier ? -1 : 1;
}

/** Where a version stands beside the bare MAJOR.MINOR.MICRO. */
function side(version: Version): number {
  if (version.qualifier === "") return 0;
  return version.scheme === "semver" ? -1 : 1;
}

export const zeroVersion: Version = parseVersion("0.0.0");
