// An image is a whole XML document in a few flat arrays, with everything that repeats stored once.
//
// An index of a release says the same things over and over: one licence 2,000 times, one requirement 800.
// So every string and every element has a number, and equal ones have the same number. The document
//
//     <a><b k="v"/><b k="v"/></a>
//
// has two elements: number 0 is `b, 1, k, v` and number 1 is `a, 0, 0, 0`. That is the name, the count of
// attributes, their names and values, and then the children, of which a text is its number complemented.
//
// Nothing is decoded until it is read, work on an element can be remembered by its number, and the
// arrays can be saved and loaded as they are.
import { hashAscii, hashText } from "../../../base/hash.ts";
import { decodeContent } from "./characters.ts";

/** Byte strings end to end. String `n` runs from `bounds[n]` to `bounds[n + 1]`. */
export interface Pool {
  readonly bytes: Uint8Array;
  readonly bounds: Int32Array;
}

export interface ImageParts {
  /** Of elements and attributes. */
  readonly names: readonly string[];
  /** The processing instructions before the root, as target and body. */
  readonly prolog: readonly (readonly [string, string])[];
  /** Attribute values such as ids and versions, in ASCII with no space or reference. Value `2n` is word `n`. */
  readonly words: Pool;
  /** The other attribute values. Value `2n + 1` is phrase `n`. */
  readonly phrases: Pool;
  readonly texts: Pool;
  /** Of 32-bit numbers. The root is the last. */
  readonly elements: Pool;
  /** The line where each element first occurs. */
  readonly lines: Int32Array;
}

/** An element's number. */
export type ElementId = number;

const utf8 = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });

export class XmlImage {
  readonly parts: ImageParts;
  readonly root: ElementId;
  /** For the few readers that look at every element, and cannot afford an array of children for each. */
  readonly records: Int32Array;
  /** In bytes, so a quarter of one is a place in `records`. */
  readonly bounds: Int32Array;
  private readonly byName: Map<string, number>;
  /** Each is decoded by itself, since V8 is slow to hash a slice of a longer string, and to compare two. */
  private readonly words: (string | undefined)[];

  /** By word. */
  private hashes: Int32Array | undefined;
  /** Reused, so that a list of children costs one array of just the right size. */
  private readonly found: ElementId[] = [];
  private readonly phrases = new Map<number, string>();
  private readonly texts = new Map<number, string>();

  constructor(parts: ImageParts) {
    const { bytes, bounds } = parts.elements;
    this.parts = parts;
    this.root = parts.lines.length - 1;
    this.records = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
    this.bounds = bounds;
    this.byName = new Map(parts.names.map((name, id) => [name, id]));
    this.words = new Array(parts.words.bounds.length);
  }

  name(element: ElementId): string {
    return this.parts.names[this.records[this.bounds[element] >> 2]];
  }

  line(element: ElementId): number {
    return this.parts.lines[element];
  }

  attribute(element: ElementId, name: string): string | undefined {
    const key = this.byName.get(name);
    const value = key === undefined ? -1 : this.valueId(element, key);
    return value < 0 ? undefined : this.value(value);
  }

  /** The number of a name, or -1 if the document never uses it. */
  nameId(name: string): number {
    return this.byName.get(name) ?? -1;
  }

  nameIds<Name extends string>(...names: Name[]): Record<Name, number> {
    return Object.fromEntries(names.map((name) => [name, this.nameId(name)])) as Record<Name, number>;
  }

  /** The number of an attribute's value, or -1 if the element lacks it. */
  valueId(element: ElementId, nameId: number): number {
    const { records } = this;
    const start = (this.bounds[element] >> 2) + 2;
    const end = start + 2 * records[start - 1];
    for (let at = start; at < end; at += 2) if (records[at] === nameId) return records[at + 1];
    return -1;
  }

  value(id: number): string {
    if (id & 1) return decoded(this.parts.phrases, id >> 1, this.phrases, "attribute");
    return this.words[id >> 1] ?? this.word(id >> 1);
  }

  /** A value less any outer spaces, which a word never has. */
  trimmed(id: number): string {
    return id & 1 ? this.value(id).trim() : (this.words[id >> 1] ?? this.word(id >> 1));
  }

  private word(index: number): string {
    const { bytes, bounds } = this.parts.words;
    const word = utf8.decode(bytes.subarray(bounds[index], bounds[index + 1]));
    this.words[index] = word;
    return word;
  }

  /** The `hashText` of a trimmed value. */
  hash(id: number): number {
    if (id & 1) return hashText(this.trimmed(id));
    const { bytes, bounds } = this.parts.words;
    this.hashes ??= new Int32Array(bounds.length);
    this.hashes[id >> 1] ||= hashAscii(bytes, bounds[id >> 1], bounds[(id >> 1) + 1]);
    return this.hashes[id >> 1];
  }

  /** The child elements, or only those of one name. */
  children(element: ElementId | undefined, name?: string): ElementId[] {
    if (element === undefined) return [];
    const { records, bounds, found } = this;
    let count = 0;
    const wanted = name === undefined ? undefined : this.nameId(name);
    for (let at = this.contentStart(element), end = bounds[element + 1] >> 2; at < end; at++) {
      const child = records[at];
      if (child >= 0 && (wanted === undefined || records[bounds[child] >> 2] === wanted))
        found[count++] = child;
    }
    return found.slice(0, count);
  }

  /** Every attribute, as name and value. */
  attributes(element: ElementId): [string, string][] {
    const found: [string, string][] = [];
    for (let at = this.start(element) + 2, end = this.contentStart(element); at < end; at += 2) {
      found.push([this.parts.names[this.records[at]], this.value(this.records[at + 1])]);
    }
    return found;
  }

  /** Child elements and text, in order. */
  content(element: ElementId): (ElementId | string)[] {
    const found: (ElementId | string)[] = [];
    for (let at = this.contentStart(element), end = this.start(element + 1); at < end; at++) {
      const child = this.records[at];
      found.push(child >= 0 ? child : this.textAt(~child));
    }
    return found;
  }

  /** The text of a number. */
  textAt(id: number): string {
    return decoded(this.parts.texts, id, this.texts, "text");
  }

  /** The first child of a name. */
  child(element: ElementId, name: string): ElementId | undefined {
    const { records, bounds } = this;
    const wanted = this.byName.get(name);
    if (wanted === undefined) return undefined;
    for (let at = this.contentStart(element), end = bounds[element + 1] >> 2; at < end; at++) {
      if (records[at] >= 0 && records[bounds[records[at]] >> 2] === wanted) return records[at];
    }
    return undefined;
  }

  /** How many children have a name. */
  count(element: ElementId, name: string): number {
    const { records, bounds } = this;
    const wanted = this.byName.get(name);
    let count = 0;
    if (wanted === undefined) return count;
    for (let at = this.contentStart(element), end = bounds[element + 1] >> 2; at < end; at++)
      if (records[at] >= 0 && records[bounds[records[at]] >> 2] === wanted) count++;
    return count;
  }

  /** The text directly inside an element, less outer spaces. */
  text(element: ElementId): string {
    let text = "";
    for (let at = this.contentStart(element); at < this.bounds[element + 1] >> 2; at++) {
      if (this.records[at] < 0) text += this.textAt(~this.records[at]);
    }
    return text.trim();
  }

  /** Whether an element has neither children nor text. */
  isEmpty(element: ElementId): boolean {
    return this.contentStart(element) === this.start(element + 1);
  }

  /** Where an element's record starts, which is where that of the one before it ends. */
  start(element: ElementId): number {
    return this.bounds[element] >> 2;
  }

  /** Where an element's children start. */
  contentStart(element: ElementId): number {
    const start = this.bounds[element] >> 2;
    return start + 2 + 2 * this.records[start + 1];
  }
}

function decoded(pool: Pool, index: number, known: Map<number, string>, kind: "attribute" | "text"): string {
  let text = known.get(index);
  if (text === undefined) {
    text = decodeContent(utf8.decode(pool.bytes.subarray(pool.bounds[index], pool.bounds[index + 1])), kind);
    known.set(index, text);
  }
  return text;
}
