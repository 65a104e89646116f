import type { Space, Topic } from "./topics.ts";

/** Who supplies what: a hash table in flat arrays. An *entry* is one name of one supplier. */
export interface ListingColumns {
  /** The four `fields` of each entry, side by side, so that a look at one costs a single trip to memory. */
  readonly listed: Int32Array;
  /** By entry. */
  readonly spaces: Int32Array;
  /** By the low bits of a topic: its first entry, or -1. */
  readonly firsts: Int32Array;
}

/** The places of an entry's numbers, from four times its own. */
export const fields = {
  topic: 0,
  /** The number of the supplier. */
  row: 1,
  /** Where the format keeps the capability, or -1 for a name that stands alone, such as a unit's id. */
  place: 2,
  /** The next entry with the same low bits, or -1. */
  next: 3,
} as const;

const { topic: TOPIC, row: ROW, place: PLACE, next: NEXT } = fields;

export class ListingBuilder {
  /** Lowering it takes the last entries back. */
  count = 0;
  /** Until the end, an entry has its space in the place of the next entry. */
  private listed = new Int32Array(4096);

  add(space: Space, topic: Topic, row: number, place: number): void {
    const at = 4 * this.count++;
    if (at === this.listed.length) {
      const wider = new Int32Array(4 * at);
      wider.set(this.listed);
      this.listed = wider;
    }
    const { listed } = this;
    listed[at + TOPIC] = topic;
    listed[at + ROW] = row;
    listed[at + PLACE] = place;
    listed[at + NEXT] = space;
  }

  finish(): ListingColumns {
    const { count } = this;
    const listed = this.listed.subarray(0, 4 * count);
    const spaces = new Int32Array(count);
    const firsts = new Int32Array(2 ** Math.floor(Math.log2(count + 1))).fill(-1);
    for (let entry = count - 1, mask = firsts.length - 1; entry >= 0; entry--) {
      const chain = listed[4 * entry + TOPIC] & mask;
      spaces[entry] = listed[4 * entry + NEXT];
      listed[4 * entry + NEXT] = firsts[chain];
      firsts[chain] = entry;
    }
    return { listed, spaces, firsts };
  }
}

export type Visit<Owner> = (owner: Owner, row: number, place: number) => void;

export function visitTopic<Owner>(
  { listed, firsts }: ListingColumns,
  topic: Topic,
  owner: Owner,
  visit: Visit<Owner>,
): void {
  for (let at = 4 * firsts[topic & (firsts.length - 1)]; at >= 0; at = 4 * listed[at + NEXT])
    if (listed[at + TOPIC] === topic) visit(owner, listed[at + ROW], listed[at + PLACE]);
}

export function visitSpace<Owner>(
  { listed, spaces }: ListingColumns,
  space: Space,
  owner: Owner,
  visit: Visit<Owner>,
): void {
  for (let entry = spaces.indexOf(space); entry >= 0; entry = spaces.indexOf(space, entry + 1))
    visit(owner, listed[4 * entry + ROW], listed[4 * entry + PLACE]);
}

/** Visits the entries whose topics are among some. */
export function visitTopics<Owner>(
  listing: ListingColumns,
  topics: ReadonlySet<Topic>,
  owner: Owner,
  visit: Visit<Owner>,
): void {
  const { listed, spaces } = listing;
  if (topics.size < spaces.length) for (const topic of topics) visitTopic(listing, topic, owner, visit);
  else
    for (let at = 0; at < listed.length; at += 4)
      if (topics.has(listed[at + TOPIC])) visit(owner, listed[at + ROW], listed[at + PLACE]);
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
    const { listed } = listing;
    const count = listed.length / 4;
    if (position < fewListings || count > largeListing) {
      this.apart.push(member);
      return;
    }
    if (this.linksEnd + 3 * count > this.links.length) {
      const wider = new Int32Array(4 * (this.linksEnd + 3 * count));
      wider.set(this.links);
      this.links = wider;
    }
    this.chains ??= new Int32Array(chainCount);
    const { chains, links } = this;
    let link = this.linksEnd;
    for (let entry = count - 1; entry >= 0; entry--, link += 3) {
      const chain = listed[4 * entry + TOPIC] & (chainCount - 1);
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
      const { listed } = listing;
      const at = 4 * this.links[link + 1];
      if (listed[at + TOPIC] === topic) visit(owner, listed[at + ROW], listed[at + PLACE]);
    }
  }

  visitSpace(space: Space, visit: Visit<Owner>): void {
    for (const { listing, owner } of this.all) visitSpace(listing, space, owner, visit);
  }
}
