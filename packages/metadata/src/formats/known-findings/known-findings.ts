import { WadkitError, type Warning } from "../../base/error.ts";
import type { KnownFinding } from "../../model/finding.ts";
import { decodeText } from "../../syntax/text/decode.ts";
import { parseVersionedJson } from "../../syntax/text/versioned-json.ts";

type KnownFile = { readonly format: 1 } & Partial<Record<"findings" | "accepted", unknown>>;

/** Reads a file of accepted findings. In the JSON of an earlier run, those that it accepted count too. */
export function readKnownFindings(
  source: Uint8Array | string,
  url: string,
  onWarning?: (warning: Warning) => void,
): KnownFinding[] {
  const text = typeof source === "string" ? source : decodeText(source, { url, warn: onWarning });
  const { findings, accepted = [] } = parseVersionedJson<KnownFile>(text, url, "a list of known findings");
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
