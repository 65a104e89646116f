import type { Space, Topic } from "./topics.ts";

/** Who supplies what: a hash table in flat arrays. All but `firsts` have one number for each *entry*. */
export interface ListingColumns {
  readonly topics: Int32Array;
  readonly spaces: Int32Array;
  /** The number of the supplier. */
  readonly rows: Int32Array;
  /** Where the format keeps the capability, or -1 for a name that stands alone, such as a unit's id. */
  readonly places: Int32Array;
  /** By the low bits of a topic: its first entry. Then `nexts` leads on, in order, until -1. */
  readonly firsts: Int32Array;
  readonly nexts: Int32Array;
}

export class ListingBuilder {
  /** Lowering it takes the last entries back. */
  count = 0;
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

/** Past this many, asking each listing in turn costs more than chaining their entries together. */
const fewListings = 4;
/** Chaining costs a step for each entry, which for so large a listing is more than its share of the asking. */
const largeListing = 8192;
const chainCount = 2 ** 14;

interface Member<Owner> {
  readonly listing: ListingColumns;
  readonly owner: Owner;
}

/** Several listings as one. Adding one costs at most a pass over its topics. */
export class Listings<Owner> {
  private readonly all: Member<Owner>[] = [];
  private readonly apart: Member<Owner>[] = [];
  /** By the low bits of a topic: the place in `links` of its first link, or 0. */
  private chains: Int32Array | undefined;
  /** Each link is a listing's place in `all`, an entry of it, and the next link. */
  private links = new Int32Array(0);
  private linksEnd = 3;

  add(listing: ListingColumns, owner: Owner): void {
    const member = { listing, owner };
    const position = this.all.push(member) - 1;
    const { topics } = listing;
    if (position < fewListings || topics.length > largeListing) {
      this.apart.push(member);
      return;
    }
    if (this.linksEnd + 3 * topics.length > this.links.length) {
      const wider = new Int32Array(4 * (this.linksEnd + 3 * topics.length));
      wider.set(this.links);
      this.links = wider;
    }
    this.chains ??= new Int32Array(chainCount);
    const { chains, links } = this;
    let link = this.linksEnd;
    for (let entry = topics.length - 1; entry >= 0; entry--, link += 3) {
      const chain = topics[entry] & (chainCount - 1);
      links[link] = position;
      links[link + 1] = entry;
      links[link + 2] = chains[chain];
      chains[chain] = link;
    }
    this.linksEnd = link;
  }

  /** The entries of one listing come in their order. */
  visitTopic(topic: Topic, visit: Visit<Owner>): void {
    const { apart } = this;
    for (let i = 0, count = apart.length; i < count; i++)
      visitTopic(apart[i].listing, topic, apart[i].owner, visit);
    for (let link = this.chains?.[topic & (chainCount - 1)] ?? 0; link !== 0; link = this.links[link + 2]) {
      const { listing, owner } = this.all[this.links[link]];
      const entry = this.links[link + 1];
      if (listing.topics[entry] === topic) visit(owner, listing.rows[entry], listing.places[entry]);
    }
  }

  visitSpace(space: Space, visit: Visit<Owner>): void {
    for (const { listing, owner } of this.all) visitSpace(listing, space, owner, visit);
  }
}
