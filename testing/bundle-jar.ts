// Builds real bundle JARs for tests.

import { createRequire } from "node:module";
import { join } from "node:path";
import { writeFiles } from "./scratch.ts";

const { zipSync } = createRequire(new URL("../packages/metadata/package.json", import.meta.url))("fflate");

/** A manifest as the `jar` tool writes it: CRLF, and lines folded at 72 bytes, even inside a character. */
export function manifestBytes(headers) {
  const all = { "Manifest-Version": "1.0", "Bundle-ManifestVersion": "2", ...headers };
  const parts = [];
  for (const [name, value] of Object.entries(all).filter(([, each]) => each !== undefined)) {
    const line = Buffer.from(`${name}: ${value}`);
    parts.push(line.subarray(0, 72), Buffer.from("\r\n"));
    for (let at = 72; at < line.length; at += 71) {
      parts.push(Buffer.from(" "), line.subarray(at, at + 71), Buffer.from("\r\n"));
    }
  }
  return Buffer.concat([...parts, Buffer.from("\r\n")]);
}

/** A zip of files, given as text or bytes by path. The same files always give the same bytes. */
export function jarBytes(files) {
  const entries = Object.entries(files).map(([path, content]) => [path, Buffer.from(content)]);
  return zipSync(Object.fromEntries(entries), { mtime: new Date(2020, 0, 2, 3, 4, 6) });
}

export function bundleJar(headers, files = {}) {
  return jarBytes({ "META-INF/MANIFEST.MF": manifestBytes(headers), ...files });
}

/**
 * Writes `ID_VERSION.jar`, or the folder `ID_VERSION` if `unpacked`, and returns its path.
 *
 *     writeBundle(folder, "app/1.0.0", { "Require-Bundle": "lib" }, { files: { "a.txt": "text" } })
 */
export function writeBundle(folder, label, headers = {}, { files = {}, unpacked = false } = {}) {
  const [id, version] = label.split("/");
  const all = { "Bundle-SymbolicName": id, "Bundle-Version": version, ...headers };
  const name = `${id}_${version}`;
  if (unpacked)
    return writeFiles(join(folder, name), { "META-INF/MANIFEST.MF": manifestBytes(all), ...files });
  return join(writeFiles(folder, { [`${name}.jar`]: bundleJar(all, files) }), `${name}.jar`);
}
