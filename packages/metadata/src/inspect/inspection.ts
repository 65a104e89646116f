import type { Warning } from "../base/error.ts";
import type { Limits } from "../base/limits.ts";
import type { ReadContext } from "../formats/format.ts";
import type { Transport } from "../io/transport.ts";
import type { Host } from "../load/load.ts";
import type { LoadOptions } from "../load/load-options.ts";
import type { Source } from "../load/source.ts";
import type { Trust } from "../load/trust.ts";
import type { Finding } from "../model/finding.ts";
import type { Provenance, TrustedKey } from "../model/signer.ts";
import type { Artifact, ChecksumAlgorithm, Unit } from "../model/unit.ts";

/** How to read repositories for validation. All of each is read. */
export interface InspectOptions
  extends Omit<LoadOptions, "needed" | "installed" | "platform" | "onBrokenPointer" | "trust"> {
  /** Also fetch each artifact, and check its size, checksums, manifest and, on Node, its signatures. */
  readonly artifacts?: boolean;
  /** With `artifacts`, on Node: find those that are unsigned. */
  readonly requireSigned?: boolean;
  /** With `artifacts`, on Node: find those that none of these keys stands behind, and check the sites' signatures. */
  readonly trustedKeys?: readonly TrustedKey[];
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
  readonly signatures?: () => Promise<SignatureInspector>;
}

/** A folder has no `bytes`. It throws for a bad signature. */
export type CheckSignatures = (unit: Unit, artifact: Artifact, bytes?: Uint8Array) => Promise<Provenance>;

/** What a host that can verify signatures lends to an inspection. */
export interface SignatureInspector {
  trust(keys: readonly TrustedKey[]): Trust;
  artifacts(units: readonly Unit[], trust: Trust | undefined, limits: Limits): CheckSignatures;
  /** Whether a document has a signature beside it that was plainly made for other bytes. It needs no key. */
  isStale(source: Source, context: ReadContext): Promise<boolean>;
}
