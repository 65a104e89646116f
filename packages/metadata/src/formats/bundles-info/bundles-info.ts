// The list of bundles that Equinox's simple configurator installs, one to a line:
//
//     org.example,1.0.0,plugins/org.example_1.0.0.jar,4,false
import { type Location, locating, quote, WadkitError } from "../../base/error.ts";
import { namespaces } from "../../model/requirement.ts";
import { createUnit, type Unit } from "../../model/unit.ts";
import { parseVersion, readOsgi, type Version } from "../../model/version.ts";
import { decodeText } from "../../syntax/text/decode.ts";

/** One line of a `bundles.info` file. */
export interface BundleLine {
  readonly id: string;
  readonly version: Version;
  /** A URL, or a path from the installation's folder, with forward slashes. */
  readonly location: string;
  readonly startLevel: number;
  readonly started: boolean;
  readonly origin: Location;
}

/** Reads a `bundles.info` file of any age. Throws a `malformed` error with the line of the first fault. */
export function parseBundlesInfo(bytes: Uint8Array, url: string): BundleLine[] {
  const text = decodeText(bytes, { url });
  if (text.trim() === "") throw new WadkitError("malformed", "the file is empty", { url });
  return text.split(/\r\n?|\n/).flatMap((written, index) => {
    const line = written.trim();
    const origin = { url, line: index + 1 };
    if (line !== "" && !line.startsWith("#")) return [locating(origin, () => readLine(line, origin))];
    const format = /^#version\s*=\s*(.*)$/.exec(line)?.[1];
    if (format === undefined || readOsgi(format)?.text === "1.0.0") return [];
    throw new WadkitError(
      "unsupported",
      `this is version ${quote(format)} of bundles.info, and Wadkit reads version 1`,
      origin,
    );
  });
}

function readLine(line: string, origin: Location): BundleLine {
  const [id, version, location, level, started] = line
    .split(",")
    .map((column) => column.trim())
    .filter(Boolean);
  if (
    started === undefined ||
    !/^[\w.-]+$/.test(id) ||
    !/^[-+]?\d+$/.test(level) ||
    !/^(?:true|false)$/i.test(started)
  ) {
    throw new WadkitError("malformed", `${quote(line)} is not NAME,VERSION,LOCATION,START-LEVEL,true|false`);
  }
  return {
    id,
    version: parseVersion(version),
    location: location.replaceAll("%2C", ",").replaceAll("\\", "/"),
    startLevel: Number(level),
    started: started.toLowerCase() === "true",
    origin,
  };
}

/** All that the line says, for a bundle whose manifest cannot be had. */
export function unitOfLine({ id, version, origin }: BundleLine, singleton: boolean): Unit {
  return createUnit({
    id,
    version,
    singleton,
    provides: [{ namespace: namespaces.bundle, name: id, version }],
    origin,
  });
}
