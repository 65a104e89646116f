// The static list looks like XML and is not: it has no root, and a bare & is usual in it.
//
//     <name>Reports</name><script>/reports/install.txt</script>
import { WadkitError } from "@wadkit/metadata";
import { decodeText, quote } from "@wadkit/metadata/internal";

export interface ListEntry {
  readonly name: string;
  readonly script: string;
}

const entities: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Throws a `malformed` error with the line of the first fault. */
export function parseKitList(source: Uint8Array | string, url: string): ListEntry[] {
  const text = (typeof source === "string" ? source : decodeText(source, { url })).replaceAll("\u001a", "");
  const fail = (reason: string, at: number): WadkitError =>
    new WadkitError("malformed", reason, { url, line: text.slice(0, at).split(/\r\n?|\n/).length });
  const entries: ListEntry[] = [];
  let open: { name?: string; script?: string; at: number } | undefined;
  // In turn: a comment, one of our two elements, a declaration or a wrapping tag, and anything else.
  const pieces =
    /<!--.*?(?:-->|$)|#[^\r\n]*|<(name|script)\s*>([^<]*)<\/\1\s*>|<\?xml[^<>]*>|<\/?(?:kits?|(?:kit-?)?list)\s*>|(\S[^\r\n]*)/gis;
  for (const { 1: element, 2: content, 3: stray, index } of text.matchAll(pieces)) {
    if (stray) throw fail(`${quote(stray.trim())} is not <name>…</name><script>…</script>`, index);
    if (!element) continue;
    const key = element.toLowerCase() === "name" ? "name" : "script";
    const value = content.trim().replace(/&(amp|lt|gt|quot|apos);/g, (_, name: string) => entities[name]);
    if (value === "") throw fail(`<${key}> is empty`, index);
    if (open?.[key]) break;
    open = { at: index, ...open, [key]: value };
    if (open.name === undefined || open.script === undefined) continue;
    entries.push({ name: open.name, script: open.script });
    open = undefined;
  }
  if (open) throw fail(`this kit has no <${open.name ? "script" : "name"}>`, open.at);
  if (entries.length === 0) throw fail("the list names no kits", 0);
  return entries;
}
