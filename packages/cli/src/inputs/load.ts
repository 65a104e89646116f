import {
  type Inspection,
  type InspectOptions,
  type Installation,
  type LoadOptions,
  type LoadProgress,
  type Platform,
  type Repositories,
  type Unit,
  WadkitError,
  type Warning,
} from "@wadkit/metadata";
import {
  type InstallationOptions,
  inspectRepositories,
  loadRepositories,
  type NodeLoadOptions,
  readInstallation,
} from "@wadkit/metadata/node";
import { createPlanner, type Planner, requestedIds } from "@wadkit/solver";
import { type RequestOptions, requestOf } from "../options/request-options.ts";
import type { SourceOptions } from "../options/source-options.ts";
import { startProgress } from "../terminal/progress.ts";
import { counted, formatBytes } from "../terminal/quantities.ts";
import { loadOptionsOf } from "./load-options.ts";
import { platformOf } from "./platform.ts";

/** Loads the repositories that the options name, showing progress if that is slow. */
export async function load(options: SourceOptions, more: LoadOptions = {}): Promise<Repositories> {
  if (!options.repo && !more.installed) throw new WadkitError("usage", "name a repository with --repo");
  return loading(options, (fetching) => loadRepositories(options.repo ?? [], { ...fetching, ...more }));
}

/** The same, with what is wrong in them as findings. */
export function inspect(options: SourceOptions, more: InspectOptions): Promise<Inspection> {
  return loading(options, (fetching, show) =>
    inspectRepositories(options.repo ?? [], {
      ...fetching,
      ...more,
      onArtifact: (done, total) => show(`Checking artifacts: ${done} of ${total}`),
    }),
  );
}

async function loading<T>(
  options: SourceOptions,
  read: (fetching: NodeLoadOptions, show: (text: string) => void) => Promise<T>,
): Promise<T> {
  const { update, end } = startProgress("Loading metadata");
  const onProgress = ({ documents, bytes }: LoadProgress): void =>
    update(`Loading metadata: ${counted(documents, "document")}, ${formatBytes(bytes)}`);
  try {
    return await read({ ...loadOptionsOf(options), onProgress }, update);
  } finally {
    end();
  }
}

export async function loadInstalled(
  path: string,
  options: SourceOptions,
  more: InstallationOptions = {},
): Promise<{ installed: Installation; warnings: Warning[] }> {
  const warnings: Warning[] = [];
  const installed = await readInstallation(path, {
    ...loadOptionsOf(options),
    ...more,
    onWarning: (warning) => warnings.push(warning),
  });
  return { installed, warnings };
}

export interface Planning {
  readonly planner: Planner;
  /** All that the repositories offer. */
  readonly units: readonly Unit[];
  readonly platform: Platform;
  /** From loading. */
  readonly warnings: readonly Warning[];
}

/** A planner with all that the request, and any further ids, can lead to. */
export async function loadPlanner(
  options: SourceOptions & RequestOptions,
  installed: Installation | undefined,
  alsoNeeded: readonly string[] = [],
): Promise<Planning> {
  const platform = platformOf(options, installed);
  const needed = [...requestedIds(requestOf(options)), ...requestedIds({ install: alsoNeeded })];
  // With no repository, the installed units' own links are followed, but only to find something new.
  const seeksNothing = !options.repo && needed.length === 0 && !options.updateAll;
  const { units, warnings } = seeksNothing
    ? { units: [], warnings: [] }
    : await load(options, { needed, installed, platform, locale: platform["osgi.nl"] });
  return { planner: createPlanner({ units, installed, platform }), units, platform, warnings };
}
