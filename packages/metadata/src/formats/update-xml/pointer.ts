import type { Pointer, PointerIndex } from "../../model/pointer.ts";
import type { Tag } from "../../syntax/xml/document-writer.ts";
import { plainText, urn, writeChannels, writeHeading } from "./atom.ts";
import {
  attribute,
  type Cursor,
  children,
  compact,
  placeOf,
  required,
  single,
  tagged,
  text,
} from "./cursor.ts";
import type { Entry } from "./entry.ts";
import { type Linker, tag } from "./tag.ts";
import { joinWords, splitWords } from "./words.ts";

export function readPointer({ parts, heading, channels }: Entry, content: Cursor, url: string): Pointer {
  const [summary] = tagged(parts, "summary");
  return {
    ...compact({
      ...heading,
      summary: summary && plainText(summary),
      channels,
      sha256: attribute(content, "x:sha256")?.toLowerCase(),
    }),
    ...readNames(parts),
    url,
    origin: placeOf(content),
  };
}

/** What a pointer's entry says is behind it. */
export function readNames(parts: readonly Cursor[]): Pick<Pointer, "lists" | "index"> {
  const lists = tagged(parts, "u:lists");
  const index = single(parts, "u:index");
  return { ...(index && { index: readIndex(index) }), ...(lists.length > 0 && { lists: wordsIn(lists) }) };
}

function readIndex(cursor: Cursor): PointerIndex {
  const parts = children(cursor);
  const provided = new Map<string, readonly string[]>();
  for (const part of tagged(parts, "u:provided")) {
    const namespace = required(part, "namespace");
    provided.set(namespace, [...(provided.get(namespace) ?? []), ...wordsIn([part])]);
  }
  return { provided, replaced: wordsIn(tagged(parts, "u:replaced")) };
}

function wordsIn(cursors: readonly Cursor[]): string[] {
  return cursors.flatMap((cursor) => splitWords(text(cursor)));
}

export function writePointer(pointer: Pointer, linker: Linker): Tag {
  const { lists, index, channels = [] } = pointer;
  const src = linker(pointer.url) ?? pointer.url;
  const words = (names: readonly string[]): string | undefined => joinWords(names, " ") || undefined;
  return tag("entry", {}, [
    ...writeHeading({ ...pointer, id: pointer.id ?? urn("wadkit:pointer", src, ...channels) }, src),
    tag("summary", {}, pointer.summary ?? pointer.title ?? src),
    ...writeChannels(channels),
    tag("content", { type: "application/atom+xml", src, "x:sha256": pointer.sha256 }),
    lists && tag("u:lists", {}, words(lists)),
    index &&
      tag("u:index", {}, [
        ...[...index.provided].map(([namespace, names]) => tag("u:provided", { namespace }, words(names))),
        index.replaced.length > 0 ? tag("u:replaced", {}, words(index.replaced)) : undefined,
      ]),
  ]);
}
