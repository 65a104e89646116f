// Looks at an installation as an outside tool would.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./scratch.ts";

export const configIni = "configuration/config.ini";
export const bundlesInfo = "configuration/org.eclipse.equinox.simpleconfigurator/bundles.info";

export const textAt = (folder, path) =>
  existsSync(join(folder, path)) ? readFileSync(join(folder, path), "utf8") : undefined;

const digest = (path) => createHash("sha256").update(readFileSync(path)).digest("hex").slice(0, 12);

/** The lines of bundles.info, less its comments. */
export const listedIn = (folder) =>
  (textAt(folder, bundlesInfo) ?? "").split(/\r?\n/).filter((line) => /^[^#]/.test(line));

/** Every path under a folder, with its content and permissions. Links are not followed. */
export function treeOf(folder, { skip = [] } = {}, prefix = "") {
  if (!existsSync(join(folder, prefix))) return {};
  const entries = readdirSync(join(folder, prefix)).flatMap((name) => {
    const path = prefix + name;
    const status = lstatSync(join(folder, path));
    if (skip.includes(path)) return [];
    if (status.isDirectory())
      return [[`${path}/`, "folder"], ...Object.entries(treeOf(folder, { skip }, `${path}/`))];
    if (status.isSymbolicLink()) return [[path, `-> ${readlinkSync(join(folder, path))}`]];
    return [[path, `${digest(join(folder, path))} ${(status.mode & 0o777).toString(8)}`]];
  });
  return Object.fromEntries(entries);
}

/** What a launch would read, through any links: the two files, every bundle that they list, and `more`. */
export function bootView(folder, more = []) {
  const bundles = listedIn(folder)
    .map((line) => line.split(",")[2])
    .map((location) => (location.endsWith("/") ? `${location}META-INF/MANIFEST.MF` : location));
  const content = (path) => (existsSync(join(folder, path)) ? digest(join(folder, path)) : "absent");
  return Object.fromEntries(
    [configIni, bundlesInfo, ...bundles, ...more].map((path) => [path, content(path)]),
  );
}

/** An exact copy, with its hard and symbolic links as they are. */
export function copyOf(folder) {
  const copy = scratchFolder();
  if (process.platform === "win32") cpSync(folder, copy, { recursive: true, preserveTimestamps: true });
  else execFileSync("cp", ["-a", `${folder}/.`, copy]);
  return copy;
}
