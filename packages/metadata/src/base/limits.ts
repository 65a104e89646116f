import { WadkitError } from "./error.ts";

/** Bounds on what input may ask of us. The defaults are far above any real repository. */
export interface Limits {
  /** Bytes in one document, as stored or transferred. */
  readonly documentBytes: number;
  /** Bytes in one document after decompression. */
  readonly expandedBytes: number;
  /** Elements within elements. */
  readonly xmlDepth: number;
  /** Operators within operators in a filter. */
  readonly filterDepth: number;
  /** Cwads within cwads, and composites within composites. */
  readonly collectionDepth: number;
  /** Documents in one load. */
  readonly documents: number;
  /** Seconds for which a server may send nothing. */
  readonly stallSeconds: number;
}

/** The limits that hold unless a caller gives others. They are well above real use. */
export const defaultLimits: Limits = {
  documentBytes: 256 * 2 ** 20,
  expandedBytes: 500 * 2 ** 20,
  xmlDepth: 200,
  filterDepth: 100,
  collectionDepth: 1000,
  documents: 100_000,
  stallSeconds: 15,
};

export function checkDocumentCount(count: number, { documents }: Limits, url: string): void {
  if (count > documents)
    throw new WadkitError("limit", `there are more documents than the limit documents=${documents}`, { url });
}
