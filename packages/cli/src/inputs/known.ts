import { readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { WadkitError } from "@wadkit/metadata";
import { parseVersionedJson } from "@wadkit/metadata/internal";
import type { KnownFinding } from "@wadkit/solver";

type KnownFile = { readonly format: 1 } & Partial<Record<"findings" | "accepted", unknown>>;

/** Reads a file of accepted findings. In the JSON of an earlier run, those that it accepted count too. */
export async function readKnown(path: string): Promise<KnownFinding[]> {
  const url = pathToFileURL(path).href;
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code === "ENOENT") throw new WadkitError("not-found", "no such file", { url }, { cause });
    throw new WadkitError("io", `cannot be read: ${cause.message}`, { url }, { cause });
  });
  const { findings, accepted = [] } = parseVersionedJson<KnownFile>(bytes, url, "a list of known findings");
  return Object.entries({ findings, accepted }).flatMap(([name, list]) => {
    if (!Array.isArray(list))
      throw new WadkitError("malformed", `"${name}" must be a list of findings`, { url });
    return list.map((item, index) => {
      const fault = faultIn(item ?? {});
      if (fault) throw new WadkitError("malformed", `item ${index + 1} of "${name}" ${fault}`, { url });
      return item;
    });
  });
}

function faultIn(item: Partial<Record<keyof KnownFinding, unknown>>): string | undefined {
  const isText = (value: unknown): boolean => typeof value === "string";
  const absent = (["rule", "subject"] as const).find((field) => !isText(item[field]));
  if (absent) return `needs a "${absent}", as wad validate --json gives it`;
  const odd = (["units", "platforms"] as const).find((field) => {
    const { [field]: list = [] } = item;
    return !Array.isArray(list) || !list.every(isText);
  });
  return odd && `has "${odd}" that are not a list of strings`;
}
