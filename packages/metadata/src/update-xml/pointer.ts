import type { Location } from "../error.ts";
import { type Capability, namespaces } from "../model/requirement.ts";
import type { Unit } from "../model/unit.ts";
import type { Tag } from "../xml/document-writer.ts";
import { type Heading, plainText, urn, writeChannels, writeHeading } from "./atom.ts";
import { type Cursor, children, compact, placeOf, required, single, tagged, text } from "./cursor.ts";
import type { Entry } from "./entry.ts";
import { type Linker, tag } from "./tag.ts";
import { joinWords, splitWords } from "./words.ts";

/** A cwad's entry that points at another document. */
export interface Pointer extends Heading {
  /** Absolute. */
  readonly url: string;
  readonly summary?: string;
  /** The channels of the units behind it that have none. */
  readonly channels?: readonly string[];
  /** The ids of all the units behind it. Without this the document is always fetched. */
  readonly lists?: readonly string[];
  readonly index?: PointerIndex;
  /** Where it was read. */
  readonly origin?: Location;
}

/** What else the units behind a pointer may be needed for. */
export interface PointerIndex {
  /** The names of their capabilities, by namespace. A bundle that has a listed id goes without saying. */
  readonly provided: ReadonlyMap<string, readonly string[]>;
  /** The ids that they are updates of. */
  readonly replaced: readonly string[];
}

/** The `lists` and `index` of a pointer to these units. Give every unit behind it, at any depth. */
export function summariseUnits(units: readonly Unit[]): Required<Pick<Pointer, "lists" | "index">> {
  const ids = new Set(units.map(({ id }) => id));
  const provided = new Map<string, Set<string>>();
  for (const capability of units.flatMap(({ provides }) => provides)) {
    const { namespace } = capability;
    for (const name of namesOf(capability)) {
      if (isIdNamespace(namespace) && ids.has(name)) continue;
      provided.set(namespace, (provided.get(namespace) ?? new Set<string>()).add(name));
    }
  }
  const replaced = new Set(units.flatMap(({ replaces }) => replaces.map(({ id }) => id)));
  const sorted = [...provided.keys()]
    .sort()
    .map((key) => [key, [...(provided.get(key) ?? [])].sort()] as const);
  return { lists: [...ids].sort(), index: { provided: new Map(sorted), replaced: [...replaced].sort() } };
}

/** Whether names in a namespace are, as a rule, the ids of units. */
export function isIdNamespace(namespace: string): boolean {
  return namespace === namespaces.unit || namespace === namespaces.bundle;
}

/** A capability's name, and any others that a filter on its namespace would find it by. */
export function namesOf({ namespace, name, attributes }: Capability): string[] {
  if (!attributes || !Object.hasOwn(attributes, namespace)) return [name];
  return [name, ...[attributes[namespace]].flat().filter((value) => typeof value === "string")];
}

export function readPointer({ parts, heading, channels }: Entry, content: Cursor, url: string): Pointer {
  const lists = tagged(parts, "u:lists");
  const index = single(parts, "u:index");
  const [summary] = tagged(parts, "summary");
  return {
    ...compact({
      ...heading,
      summary: summary && plainText(summary),
      channels,
      index: index && readIndex(index),
    }),
    ...(lists.length > 0 ? { lists: wordsIn(lists) } : {}),
    url,
    origin: placeOf(content),
  };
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
    tag("content", { type: "application/atom+xml", src }),
    lists && tag("u:lists", {}, words(lists)),
    index &&
      tag("u:index", {}, [
        ...[...index.provided].map(([namespace, names]) => tag("u:provided", { namespace }, words(names))),
        index.replaced.length > 0 ? tag("u:replaced", {}, words(index.replaced)) : undefined,
      ]),
  ]);
}
