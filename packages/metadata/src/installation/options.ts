import type { Warning } from "../base/error.ts";
import type { NodeLoadOptions } from "../load/load-options.ts";

/** How to read an installation. The options of loading apply to a cwad that points at others. */
export interface InstallationOptions extends NodeLoadOptions {
  /**
   * Describe each bundle in a folder as its manifest does, which is what the framework goes by. This takes
   * longer than going by the installation's records, and a bundle that the framework would refuse is `unsupported`.
   */
  readonly manifests?: boolean;
  /** Takes what the user should know, such as a listed JAR that cannot be read. */
  readonly onWarning?: (warning: Warning) => void;
}
