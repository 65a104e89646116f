import type { Space, Topic } from "./topics.ts";

/** Who supplies what: a hash table in flat arrays. All but `firsts` have one number for each *entry*. */
export interface ListingColumns {
  readonly topics: Int32Array;
  readonly spaces: Int32Array;
  /** The number of the supplier. These never fall. */
  readonly rows: Int32Array;
  /** Where the format keeps the capability, or -1 for a name that stands alone, such as a unit's id. */
  readonly places: Int32Array;
  /** By the low bits of a topic: its first entry. Then `nexts` leads on, in order, until -1. */
  readonly firsts: Int32Array;
  readonly nexts: Int32Array;
}

export class ListingBuilder {
  private count = 0;
  private entries = new Int32Array(4096);

  add(space: Space, topic: Topic, row: number, place: number): void {
    const at = 4 * this.count++;
    if (at === this.entries.length) {
      const wider = new Int32Array(4 * at);
      wider.set(this.entries);
      this.entries = wider;
    }
    const { entries } = this;
    entries[at] = topic;
    entries[at + 1] = space;
    entries[at + 2] = row;
    entries[at + 3] = place;
  }

  finish(): ListingColumns {
    const { count, entries } = this;
    const [topics, spaces, rows, places, nexts] = Array.from({ length: 5 }, () => new Int32Array(count));
    const firsts = new Int32Array(2 ** Math.floor(Math.log2(count + 1))).fill(-1);
    const mask = firsts.length - 1;
    for (let entry = count - 1; entry >= 0; entry--) {
      const topic = entries[4 * entry];
      topics[entry] = topic;
      spaces[entry] = entries[4 * entry + 1];
      rows[entry] = entries[4 * entry + 2];
      places[entry] = entries[4 * entry + 3];
      nexts[entry] = firsts[topic & mask];
      firsts[topic & mask] = entry;
    }
    return { topics, spaces, rows, places, firsts, nexts };
  }
}

export function firstEntryOf({ rows }: ListingColumns, row: number): number {
  let low = 0;
  for (let high = rows.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

export type Visit<Owner> = (owner: Owner, row: number, place: number) => void;

export function visitTopic<Owner>(
  { topics, rows, places, firsts, nexts }: ListingColumns,
  topic: Topic,
  owner: Owner,
  visit: Visit<Owner>,
): void {
  for (let entry = firsts[topic & (firsts.length - 1)]; entry >= 0; entry = nexts[entry])
    if (topics[entry] === topic) visit(owner, rows[entry], places[entry]);
}

export function visitSpace<Owner>(
  { spaces, rows, places }: ListingColumns,
  space: Space,
  owner: Owner,
  visit: Visit<Owner>,
): void {
  for (let entry = spaces.indexOf(space); entry >= 0; entry = spaces.indexOf(space, entry + 1))
    visit(owner, rows[entry], places[entry]);
}

/** Past this many, asking each listing in turn costs more than noting which have a topic. */
const fewListings = 8;

/** Several listings as one. Nothing is merged, so adding one costs at most a pass over its topics. */
export class Listings<Owner> {
  private readonly all: { readonly listing: ListingColumns; readonly owner: Owner }[] = [];
  /** By the low bits of a topic: a bit for each listing that may have it. One bit serves every 32nd listing. */
  private holders: Int32Array | undefined;

  add(listing: ListingColumns, owner: Owner): void {
    const position = this.all.push({ listing, owner }) - 1;
    if (position < fewListings) return;
    this.holders ??= new Int32Array(2 ** 16);
    const { holders } = this;
    const { topics } = listing;
    const bit = 1 << (position - fewListings);
    for (let entry = 0; entry < topics.length; entry++) holders[topics[entry] & 0xffff] |= bit;
  }

  visitTopic(topic: Topic, visit: Visit<Owner>): void {
    const { all } = this;
    const count = all.length;
    for (let i = 0; i < count && i < fewListings; i++) visitTopic(all[i].listing, topic, all[i].owner, visit);
    for (let bits = this.holders?.[topic & 0xffff] ?? 0; bits !== 0; bits &= bits - 1) {
      for (let i = fewListings + 31 - Math.clz32(bits & -bits); i < count; i += 32)
        visitTopic(all[i].listing, topic, all[i].owner, visit);
    }
  }

  visitSpace(space: Space, visit: Visit<Owner>): void {
    for (const { listing, owner } of this.all) visitSpace(listing, space, owner, visit);
  }
}
