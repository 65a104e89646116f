import { WadkitError } from "../../base/error.ts";
import type { TargetDefinition, TargetEdit } from "../../model/target.ts";
import { rawText, startTags } from "./markup.ts";

/** The bytes of a target with some edits made, and every other byte as it was. */
export function applyEdits({ bytes, url }: TargetDefinition, edits: readonly TargetEdit[]): Uint8Array {
  const raw = rawText(bytes);
  const tags = startTags(raw.text);
  const byOrdinal = new Map(edits.map((edit) => [edit.unit.ordinal, edit]));
  let { text } = raw;
  for (const [ordinal, { unit, id, version }] of [...byOrdinal].sort(([a], [b]) => b - a)) {
    const { start = 0, end = 0, line = 0 } = tags[ordinal] ?? {};
    let tag = text.slice(start, end);
    if (unit.location.url !== url || unit.location.line !== line || !/^<unit\s/i.test(tag))
      throw new WadkitError("usage", `the edit of ${unit.id} is for another file`, { url });
    if (id === undefined && version === undefined) text = withoutElement(text, start, end);
    else {
      if (id !== undefined) tag = withAttribute(tag, "id", id);
      if (version !== undefined) tag = withAttribute(tag, "version", version);
      text = text.slice(0, start) + tag + text.slice(end);
    }
  }
  return raw.encode(text);
}

function withAttribute(tag: string, name: string, value: string): string {
  const escaped = value.replace(/[^ -~]|[&<"']/gu, (character) => `&#${character.codePointAt(0)};`);
  for (const found of tag.matchAll(/([^\s=]+)\s*=\s*(["'])(.*?)\2/gs)) {
    if (found[1] !== name) continue;
    const close = found.index + found[0].length - 1;
    return tag.slice(0, close - found[3].length) + escaped + tag.slice(close);
  }
  return tag.replace(/\s*\/?>$/, (end) => ` ${name}="${escaped}"${end}`);
}

/** An element that is alone on its lines takes them with it. */
function withoutElement(text: string, start: number, endOfTag: number): string {
  const content =
    text[endOfTag - 2] === "/" ? "" : (/^.*?<\/unit\s*>/is.exec(text.slice(endOfTag))?.[0] ?? "");
  const [before, after] = [text.slice(0, start), text.slice(endOfTag + content.length)];
  const lineStart = Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1;
  const rest = /^[ \t]*(?:\r\n?|\n)/.exec(after)?.[0];
  const isAlone = rest !== undefined && before.slice(lineStart).trim() === "";
  return isAlone ? before.slice(0, lineStart) + after.slice(rest.length) : before + after;
}
