import { WadkitError } from "../../base/error.ts";
import { decodeText } from "./decode.ts";

/** Reads one of our own JSON files, and refuses a newer format. `what` names its kind, as in "a saved plan". */
export function parseVersionedJson<T extends { readonly format: 1 }>(
  source: Uint8Array | string,
  url: string,
  what: string,
): T {
  const text = typeof source === "string" ? source : decodeText(source, { url });
  const value = parseJson(
    text.trim() === "" ? "" : text.replace(/^\ufeff/, "").replaceAll("\u001a", ""),
    url,
    what,
  );
  const format = typeof value === "object" && value !== null && "format" in value ? value.format : undefined;
  if (format === 1) return value as T;
  if (typeof format !== "number")
    throw new WadkitError("malformed", `this is not ${what}: it has no format number, as in "format": 1`, {
      url,
    });
  throw new WadkitError("unsupported", `this is ${what} in format ${format}, which needs a newer Wadkit`, {
    url,
  });
}

function parseJson(text: string, url: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const detail = cause instanceof Error ? cause.message.replace(/\s+/g, " ") : "";
    const position = /position (\d+)/.exec(detail)?.[1] ?? (/end of/.test(detail) ? text.length : undefined);
    const line =
      position === undefined ? undefined : text.slice(0, Number(position)).split(/\r\n?|\n/).length;
    const fault = text === "" ? "the file is empty" : `it is not valid JSON (${detail})`;
    throw new WadkitError("malformed", `this is not ${what}: ${fault}`, { url, line }, { cause });
  }
}
