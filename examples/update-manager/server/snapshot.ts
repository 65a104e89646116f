// A browser can read neither the disk nor most update sites, which send no CORS headers. So the server loads
// the repositories once and keeps each document that it fetched. The page is given those and nothing else.
import { statSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  createPlatform,
  credentialsIn,
  type Installation,
  type Resource,
  type Transport,
  type Warning,
  writeCwad,
  writeInstalledCwad,
} from "@wadkit/metadata";
import { createNodeTransport, hostPlatform, loadRepositories, readInstallation } from "@wadkit/metadata/node";
import type { Session } from "../protocol.ts";

export interface Sources {
  /** Absolute paths or URLs. */
  readonly repositories: readonly string[];
  readonly installed?: string;
}

export interface Snapshot {
  readonly session: Session;
  /** By the URL that was asked for. */
  readonly documents: ReadonlyMap<string, Resource>;
}

export async function takeSnapshot(sources: Sources): Promise<Snapshot> {
  const warnings: Warning[] = [];
  const installed: Installation =
    sources.installed === undefined
      ? { units: [] }
      : await readInstallation(sources.installed, { onWarning: (warning) => warnings.push(warning) });

  const documents = new Map<string, Resource>();
  const outside = createNodeTransport({ credentials: credentialsIn(sources.repositories) });
  const transport: Transport = {
    async get(url, options) {
      const resource = await outside.get(url, options);
      if (resource) documents.set(url, resource);
      return resource;
    },
  };
  const repositories = sources.repositories.map(toUrl);
  warnings.push(...(await loadRepositories(repositories, { installed, transport })).warnings);

  // A folder of JARs has no documents, so the page is given the cwad that it would have.
  const fetched = [...documents.keys()];
  for (const folder of repositories.filter((url) => url.startsWith("file:") && url.endsWith("/"))) {
    if (fetched.some((url) => url.startsWith(folder))) continue;
    const { units } = await loadRepositories([folder]);
    const url = `${folder}UPDATE.XML`;
    documents.set(url, { url, bytes: new TextEncoder().encode(writeCwad({ units })) });
  }

  const recorded = installed.platform ?? {};
  const session: Session = {
    repositories,
    installed: writeInstalledCwad(installed),
    installedPath: sources.installed,
    platform: { ...createPlatform({ os: recorded["osgi.os"] }, hostPlatform()), ...recorded },
    warnings,
  };
  return { session, documents };
}

/** Credentials stay with the server. */
function toUrl(location: string): string {
  if (/^https?:/i.test(location))
    return Object.assign(new URL(location), { username: "", password: "" }).href;
  const path = /^file:/i.test(location) ? fileURLToPath(location) : location;
  return pathToFileURL(statSync(path, { throwIfNoEntry: false })?.isDirectory() ? `${path}/` : path).href;
}
