// What the three parts say to each other. The server gives the worker a `Session`. The page calls the
// worker's `Service`, and so never waits for parsing or planning. All of it is plain data.
import type { LoadProgress, Platform, Prose, Warning } from "@wadkit/metadata";
import type { Held, Plan, Request } from "@wadkit/solver";

export interface Session {
  /** As absolute URLs, which for a folder on the server's disk are `file:` URLs. */
  readonly repositories: readonly string[];
  /** A cwad of what is installed. */
  readonly installed: string;
  /** The installation's path, if there is one. */
  readonly installedPath?: string;
  readonly platform: Platform;
  readonly warnings: readonly Warning[];
}

export interface Service {
  /** Loads the repositories. It comes before any other call. */
  open(input: undefined, signal: AbortSignal): Promise<Overview>;
  list(scope: Scope, signal: AbortSignal): Promise<Listing>;
  describe(row: Pick<Row, "unit" | "from">, signal: AbortSignal): Promise<Description>;
  plan(query: Query, signal: AbortSignal): Promise<NamedPlan>;
  /** The text of a file for `wad apply --plan`. */
  save(query: Query, signal: AbortSignal): Promise<string>;
}

export type Method = keyof Service;
export type Input<M extends Method> = Parameters<Service[M]>[0];
export type Output<M extends Method> = Awaited<ReturnType<Service[M]>>;

export type ToWorker =
  { readonly call: number; readonly method: Method; readonly input: unknown } | { readonly cancel: number };

export type FromWorker =
  | { readonly call: number; readonly output: unknown }
  | { readonly call: number; readonly failure: string }
  | { readonly progress: LoadProgress };

export interface Overview extends Pick<Session, "installedPath" | "warnings"> {
  /** The installation's own comes first. */
  readonly platforms: readonly Platform[];
  readonly channels: readonly string[];
}

export interface Query {
  readonly platform: Platform;
  readonly request: Request;
}

/** The part of a query that decides what is on offer. */
export interface Scope extends Pick<Request, "channel" | "java"> {
  readonly platform: Platform;
}

export interface Listing {
  readonly updates: readonly Row[];
  readonly available: readonly Row[];
  readonly installed: readonly Row[];
}

export interface Row {
  /** What a request calls it. For an update that renames a unit, this is the old id. */
  readonly id: string;
  /** The unit that the row shows, as `ID/VERSION`. */
  readonly unit: string;
  readonly name: string;
  readonly version: string;
  readonly summary: string;
  readonly tags: readonly string[];
  readonly categories: readonly string[];
  /** People choose it, as opposed to a component that other units bring in. */
  readonly isFeature: boolean;
  /** For an update, the version that is installed. */
  readonly from?: string;
  readonly held?: Held;
}

export interface Description {
  readonly vendor?: string;
  readonly updated?: string;
  readonly description?: Prose;
  /** Of each version that an update passes, newest first. */
  readonly releases: readonly { readonly version: string; readonly notes: Prose }[];
  readonly licenses: readonly Prose[];
}

export interface NamedPlan {
  readonly plan: Plan;
  /** The names of the units that its operations and offers speak of, by `ID/VERSION`. */
  readonly names: ReadonlyMap<string, string>;
}
