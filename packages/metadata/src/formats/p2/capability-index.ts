import type { CapabilityIndex, Provider, Unit } from "../../model/unit.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import type { CapabilityReader, Listing } from "./capabilities.ts";
import { Unsupported } from "./versions.ts";

/** Finds providers in an image, and reads no capability but those that are asked for. */
export class ImageCapabilityIndex implements CapabilityIndex {
  private readonly reader: CapabilityReader;
  private readonly elements: readonly ElementId[];
  private readonly units: readonly Unit[];
  private listings: Map<string, Listing> | undefined;
  private readonly chains = new Map<string, Chains>();

  constructor(reader: CapabilityReader, elements: readonly ElementId[], units: readonly Unit[]) {
    this.reader = reader;
    this.elements = elements;
    this.units = units;
  }

  find(namespace: string, name: string | undefined): Provider[] {
    this.listings ??= this.reader.listAll(this.elements);
    const listing = this.listings.get(namespace);
    const found: Provider[] = [];
    if (!listing) return found;
    const add = (entry: number): void => {
      const capability = this.reader.capability(listing.elements[entry]);
      if (!(capability instanceof Unsupported))
        found.push({ unit: this.units[listing.positions[entry]], capability });
    };
    if (name === undefined) listing.elements.forEach((_, entry) => void add(entry));
    else {
      const { firsts, nexts } = this.chainsOf(namespace, listing);
      for (let entry = firsts.get(name) ?? -1; entry >= 0; entry = nexts[entry]) add(entry);
    }
    return found;
  }

  private chainsOf(namespace: string, { elements }: Listing): Chains {
    const known = this.chains.get(namespace);
    if (known) return known;
    const chains = { firsts: new Map<string, number>(), nexts: new Int32Array(elements.length) };
    for (let entry = elements.length - 1; entry >= 0; entry--) {
      const name = this.reader.nameOf(elements[entry]);
      chains.nexts[entry] = chains.firsts.get(name) ?? -1;
      chains.firsts.set(name, entry);
    }
    this.chains.set(namespace, chains);
    return chains;
  }
}

/** The entries of a listing that share a name, as linked lists. */
interface Chains {
  readonly firsts: Map<string, number>;
  readonly nexts: Int32Array;
}
