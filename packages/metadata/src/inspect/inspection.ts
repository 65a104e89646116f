import type { Warning } from "../base/error.ts";
import type { Transport } from "../io/transport.ts";
import type { Host } from "../load/load.ts";
import type { LoadOptions } from "../load/load-options.ts";
import type { Finding } from "../model/finding.ts";
import type { ChecksumAlgorithm, Unit } from "../model/unit.ts";

/** How to read repositories for validation. All of each is read. */
export interface InspectOptions
  extends Omit<LoadOptions, "needed" | "installed" | "platform" | "onBrokenPointer"> {
  /** Also fetch each artifact, and check its size, checksums and manifest. */
  readonly artifacts?: boolean;
  /** Told how many artifacts have been checked, and of how many. */
  readonly onArtifact?: (done: number, total: number) => void;
}

/** What the solver's `validate` needs to know of some repositories. */
export interface Inspection {
  /** The units that the repositories offer. */
  readonly units: readonly Unit[];
  /** The units that only a requirement's `href` leads to, which are someone else's. */
  readonly dependencies: readonly Unit[];
  /** Faults in documents and files. */
  readonly findings: readonly Finding[];
  readonly warnings: readonly Warning[];
}

/** A checksum in lower-case hexadecimal, or `undefined` if the algorithm is not to be had here. */
export type Digest = (algorithm: ChecksumAlgorithm, bytes: Uint8Array) => Promise<string | undefined>;

export interface InspectionHost extends Host {
  /** One that keeps no copies, if `transport` does. */
  readonly artifactTransport?: Transport;
  readonly digest?: Digest;
}
