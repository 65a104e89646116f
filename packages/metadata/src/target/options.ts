import type { Warning } from "../base/error.ts";
import type { Limits } from "../base/limits.ts";
import type { Host } from "../load/load.ts";
import type { LoadOptions } from "../load/load-options.ts";

/** How to load a target and what it names. Whether references are followed is the target's to say. */
export interface TargetLoadOptions
  extends Pick<
    LoadOptions,
    "transport" | "mirrors" | "useSiteMirrors" | "locale" | "limits" | "signal" | "onProgress"
  > {
  /** Values by what stands between `${` and `}`, such as `eclipse_home` or `system_property:repo`. */
  readonly variables?: Readonly<Record<string, string>>;
  /** For `${env_var:NAME}`. On Node it is `process.env` by default. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
  /** The local Maven repository, which is looked in first. On Node it is Maven's own by default. */
  readonly mavenRepository?: string;
}

/** What the readers of one target's locations share. */
export interface TargetContext {
  readonly host: Host;
  readonly options: TargetLoadOptions;
  readonly limits: Limits;
  warn(warning: Warning): void;
}
