import type { Installation, Platform, Warning } from "@wadkit/metadata";
import type { NodeLoadOptions } from "@wadkit/metadata/node";
import type { Plan, PlanOptions, Request } from "@wadkit/solver";

/** What to mirror, and how. */
export interface MirrorOptions
  extends Omit<NodeLoadOptions, "needed" | "platform">,
    Omit<PlanOptions, "signal"> {
  /** What must be installable from the copy. Without anything to install or update, everything is copied. */
  readonly request?: Request;
  /** By default a request is for this machine, and everything means every platform. */
  readonly platforms?: readonly Platform[];
  /** The installation that the request is for. What it has already is not copied. */
  readonly installed?: Installation;
  readonly title?: string;
  /** Work out the sizes, and write nothing. */
  readonly dryRun?: boolean;
  /** Drop whatever earlier runs copied and this one does not need. */
  readonly prune?: boolean;
  /** Replace an index, or a zip file, that another tool wrote. */
  readonly force?: boolean;
  readonly onCopy?: (progress: MirrorProgress) => void;
}

/** A number of artifacts. `bytes` leaves out the `unknown` ones, whose size no repository gives. */
export interface MirrorSize {
  readonly files: number;
  readonly bytes: number;
  readonly unknown: number;
}

/** How far the downloads have come. */
export interface MirrorProgress {
  readonly files: number;
  readonly bytes: number;
  readonly total: MirrorSize;
}

/** What mirroring did or, in a dry run, would do. */
export interface MirrorResult {
  readonly format: 1;
  /** Unless it is `ok`, nothing was written. */
  readonly status: "ok" | "unsatisfiable";
  readonly dryRun: boolean;
  /** All that the copy holds, as `ID/VERSION`. */
  readonly units: readonly string[];
  /** The platforms on which the request is proven installable from the copy, as `OS/WS/ARCH`. */
  readonly platforms: readonly string[];
  /** Of all the copy's artifacts. */
  readonly size: MirrorSize;
  /** Of those that it lacked. */
  readonly download: MirrorSize;
  /** The paths, within the copy, of the artifacts that were pruned. */
  readonly removed: readonly string[];
  /** For each platform on which the request cannot be met, the reason. */
  readonly failures: readonly Plan[];
  readonly warnings: readonly Warning[];
}
