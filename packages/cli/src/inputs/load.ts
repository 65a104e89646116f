import { pathToFileURL } from "node:url";
import {
  defaultLimits,
  type Installation,
  type LoadOptions,
  type LoadProgress,
  type Repositories,
  type Resource,
  WadkitError,
  type Warning,
} from "@wadkit/metadata";
import {
  createNodeTransport,
  loadRepositories,
  type NodeLoadOptions,
  readInstallation,
} from "@wadkit/metadata/node";
import { type LoadedPlanner, loadPlanner, requestedIds } from "@wadkit/solver";
import { platformOf, type RequestOptions, requestOf } from "../options/request-options.ts";
import type { SourceOptions } from "../options/source-options.ts";
import { printWarnings } from "../terminal/output.ts";
import { startProgress } from "../terminal/progress.ts";
import { counted, formatBytes } from "../terminal/quantities.ts";
import { loadOptionsOf } from "./load-options.ts";

/** Loads the repositories that the options name, showing progress if that is slow. */
export async function load(options: SourceOptions, more: LoadOptions = {}): Promise<Repositories> {
  if (!options.repo && !more.installed) throw new WadkitError("usage", "name a repository with --repo");
  return loading(options, (fetching) => loadRepositories(options.repo ?? [], { ...fetching, ...more }));
}

/** Reads with the options of fetching that the command line gives. */
export async function loading<T>(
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
): Promise<{ installed: Installation; warnings: Warning[] }> {
  const warnings: Warning[] = [];
  const installed = await readInstallation(path, {
    ...loadOptionsOf(options),
    onWarning: (warning) => warnings.push(warning),
  });
  return { installed, warnings };
}

/** A planner with all that the options' request, and any further units, can lead to. */
export function plannerFor(
  options: SourceOptions & RequestOptions,
  installed: Installation | undefined,
  alsoNeeded?: readonly string[],
): Promise<LoadedPlanner> {
  return loadPlanner({
    locations: options.repo,
    installed,
    platform: platformOf(options, installed),
    request: requestOf(options),
    alsoNeeded,
    load: (_, more) => load(options, more),
  });
}

/** With no repository named, a request for something new goes to those that the installation remembers, unless its units know their own. */
export async function withRemembered<Options extends SourceOptions & RequestOptions>(
  options: Options,
  folder: string | undefined,
  installed: Installation | undefined,
): Promise<Options> {
  const seeks = options.updateAll || requestedIds(options).length > 0;
  if (
    options.repo ||
    folder === undefined ||
    !seeks ||
    // A unit's own link may lead to a part of a site, below its signature.
    (!options.trusting && installed?.units.some(({ details }) => details.current))
  )
    return options;
  const repo = await (await import("@wadkit/engine")).rememberedRepositories(folder);
  return repo.length > 0 ? { ...options, repo } : options;
}

/** How a kit finds what it lacks in the repositories that the options name, if they name any. */
export function kitLoader(
  options: SourceOptions,
): ((more: LoadOptions) => Promise<Repositories>) | undefined {
  if (!options.repo) return undefined;
  return async (more) => {
    const repositories = await load(options, more);
    printWarnings(repositories.warnings);
    return repositories;
  };
}

/** A local file that an option names. */
export async function readNamedFile(path: string, options: SourceOptions): Promise<Resource> {
  const url = pathToFileURL(path).href;
  const { documentBytes: maxBytes } = { ...defaultLimits, ...loadOptionsOf(options).limits };
  const file = await createNodeTransport().get(url, { maxBytes });
  if (!file) throw new WadkitError("not-found", "no such file", { url });
  return file;
}
