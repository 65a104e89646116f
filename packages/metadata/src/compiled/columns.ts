// A compiled index holds what every run would otherwise work out anew from a repository: which units there are and
// in what order, a few traits of each, and who provides what. It is flat arrays of numbers, so it is saved and loaded
// as it is. All else stays in the format's own image, and is decoded when it is asked for.
import { compareVersions, type Version } from "../model/version.ts";
import { ListingBuilder, type ListingColumns } from "./listing.ts";

/** A *row* is a unit's number in its index, in the order of the document. */
export interface Columns extends ListingColumns {
  /** By row: where the format keeps the unit. */
  readonly units: Int32Array;
  /** By row: the format's number for the id, which is the same for equal ids. */
  readonly ids: Int32Array;
  readonly traits: Int32Array;
  /** By row, and at the end: the first of its entries in the listing. */
  readonly starts: Int32Array;
  /** The rows by id, and then newest first. */
  readonly order: Int32Array;
}

export class ColumnsBuilder {
  readonly listing = new ListingBuilder();
  private readonly units: number[] = [];
  private readonly ids: number[] = [];
  private readonly traits: number[] = [];
  private readonly starts: number[] = [0];

  /** The number of the row that will be added next. */
  get row(): number {
    return this.units.length;
  }

  /** Ends a row, whose entries have been listed. */
  add(place: number, id: number, traits: number): void {
    this.starts.push(this.listing.count);
    this.units.push(place);
    this.ids.push(id);
    this.traits.push(traits);
  }

  finish(idText: (id: number) => string, versionAt: (place: number) => Version): Columns {
    const { units } = this;
    const ids = this.ids.map((id) => idText(id));
    const order = [...units.keys()].sort((a, b) => {
      if (ids[a] === ids[b]) return compareVersions(versionAt(units[b]), versionAt(units[a]));
      return ids[a] < ids[b] ? -1 : 1;
    });
    for (let at = 1; at < order.length; at++)
      if (ids[order[at]] === ids[order[at - 1]]) this.ids[order[at]] = this.ids[order[at - 1]];
    return {
      ...this.listing.finish(),
      units: new Int32Array(units),
      ids: new Int32Array(this.ids),
      traits: new Int32Array(this.traits),
      starts: new Int32Array(this.starts),
      order: new Int32Array(order),
    };
  }
}
