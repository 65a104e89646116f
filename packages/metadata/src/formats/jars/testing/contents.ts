import { manifestBytes } from "../../../../../../testing/bundle-jar.ts";
import { defaultLimits } from "../../../base/limits.ts";
import { formatFilter } from "../../../model/filter.ts";
import { derive } from "../derive.ts";
import { completeWithin } from "../site-units.ts";

/** Derives from files in memory, given as text or bytes by path. */
export function deriveFiles(files, { warnings = [], ...options } = {}) {
  const url = "file:///site/a.jar";
  const get = async (path) =>
    Object.hasOwn(files, path)
      ? { url: `${url}!/${path}`, bytes: Buffer.from(files[path]), modified: "2020-01-02T03:04:06Z" }
      : undefined;
  return derive(
    { url, unpacked: false, get },
    { limits: defaultLimits, warn: (it) => warnings.push(it), ...options },
  );
}

/** The files of the bundle `ID/VERSION`. */
export function bundleFiles(label, headers = {}, files = {}) {
  const [id, version] = label.split("/");
  return {
    "META-INF/MANIFEST.MF": manifestBytes({
      "Bundle-SymbolicName": id,
      "Bundle-Version": version,
      ...headers,
    }),
    ...files,
  };
}

export async function unitsOf(files, options) {
  return completeWithin([])(await deriveFiles(files, options));
}

export async function bundle(label, headers, files, options) {
  return (await unitsOf(bundleFiles(label, headers, files), options))[0];
}

/** A unit's requirements, each on one line and without its defaults. */
export function needs({ requires }) {
  return requires.map(({ namespace, name, range, match, filter, necessity, greedy, role }) =>
    [
      role,
      namespace === "wad" ? name : `${namespace}:${name ?? ""}`,
      range.text,
      match && formatFilter(match),
      necessity !== "mandatory" && necessity,
      !greedy && "lazy",
      filter && `if ${formatFilter(filter)}`,
    ]
      .filter(Boolean)
      .join(" "),
  );
}
