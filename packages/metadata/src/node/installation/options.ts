import type { Warning } from "../../error.ts";
import type { NodeLoadOptions } from "../load.ts";

/** How to read an installation. The options of loading apply to a cwad that points at others. */
export interface InstallationOptions extends NodeLoadOptions {
  /** Takes what the user should know, such as a listed JAR that cannot be read. */
  readonly onWarning?: (warning: Warning) => void;
}
