import type { Transport } from "../../io/transport.ts";
import { origin } from "../../load/testing/site.ts";
import type { Finding } from "../../model/finding.ts";
import { inspectRepositories } from "../inspect-repositories.ts";
import type { Inspection, InspectOptions } from "../inspection.ts";

type Site = Readonly<Record<string, string | Uint8Array>>;

/** Inspects files that are kept in memory, by their path below `origin`. */
export function inspect(site: Site, options: InspectOptions = {}): Promise<Inspection> {
  const transport: Transport = {
    async get(url) {
      const file = site[url.replace(origin, "")];
      return file === undefined ? undefined : { url, bytes: Buffer.from(file) };
    },
  };
  return inspectRepositories([origin], { transport, ...options });
}

export async function findings(site: Site, rule: string): Promise<Finding[]> {
  return (await inspect(site)).findings.filter((finding) => finding.rule === rule);
}
