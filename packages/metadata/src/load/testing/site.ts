import type { Transport } from "../../io/transport.ts";
import { unitLabel } from "../../model/unit.ts";
import { loadRepositories } from "../entry.ts";
import type { LoadOptions, Repositories } from "../load-options.ts";

export const origin = "https://example.test/";

export interface Loaded extends Repositories {
  /** Sorted, like `asked`. */
  readonly labels: string[];
  readonly asked: string[];
}

/** Loads documents that are kept in memory, by their URL or their path below `origin`. */
export async function load(
  documents: Readonly<Record<string, string>>,
  options: LoadOptions = {},
  locations: readonly string[] = [origin],
): Promise<Loaded> {
  const asked: string[] = [];
  const transport: Transport = {
    async get(url) {
      const path = url.replace(origin, "");
      asked.push(path);
      return path in documents ? { url, bytes: new TextEncoder().encode(documents[path]) } : undefined;
    },
  };
  const repositories = await loadRepositories(locations, { transport, ...options });
  return { ...repositories, labels: repositories.units.map(unitLabel).sort(), asked: asked.sort() };
}
