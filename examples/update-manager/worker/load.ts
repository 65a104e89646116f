import {
  type Installation,
  type LoadOptions,
  loadRepositories,
  readInstalledCwad,
  type Transport,
  type Unit,
} from "@wadkit/metadata";
import type { Session } from "../protocol.ts";

export interface Loaded {
  readonly session: Session;
  readonly installed: Installation;
  readonly units: readonly Unit[];
}

/** Documents come through the server but keep their own URLs, so a saved plan outlives the server. */
const transport: Transport = {
  async get(url, { signal } = {}) {
    const response = await fetch(`document?${new URLSearchParams({ url })}`, { signal });
    if (response.status === 404) return undefined;
    if (!response.ok) throw new Error(await response.text());
    const bytes = new Uint8Array(await response.arrayBuffer());
    return { url: response.headers.get("document-url") ?? url, bytes };
  },
};

export async function load(options: Pick<LoadOptions, "signal" | "onProgress">): Promise<Loaded> {
  const response = await fetch("session", { signal: options.signal });
  if (!response.ok) throw new Error(await response.text());
  const session: Session = await response.json();
  // It describes the server's disk, and only a local document may name local files.
  const installed = await readInstalledCwad(session.installed, "file:///installed.xml");
  const { units } = await loadRepositories(session.repositories, { ...options, installed, transport });
  return { session, installed, units };
}
