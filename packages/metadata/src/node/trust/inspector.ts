import { promises as fs } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { WadkitError } from "../../base/error.ts";
import type { SignatureInspector } from "../../inspect/inspection.ts";
import { createArtifactVerifier } from "./artifacts.ts";
import type { JarEntry } from "./jar-entries.ts";
import { signatureBeside } from "./sites.ts";
import { createTrust } from "./trust.ts";

export const signatureInspector: SignatureInspector = {
  trust: createTrust,
  artifacts(units, trust, limits) {
    const verify = createArtifactVerifier(units, trust, limits);
    return async (unit, artifact, bytes) =>
      verify(unit, artifact, bytes ?? (await filesAt(artifact.url ?? "")));
  },
  async isStale({ url, resource }, context) {
    const signature = resource && (await signatureBeside(url, [], context));
    return !!signature && !(await (await import("./pgp.ts")).seemsCurrent(resource.bytes, signature));
  },
};

/** Only a folder on disk can be listed. */
async function filesAt(url: string): Promise<JarEntry[]> {
  if (!url.startsWith("file:///")) return [];
  const folder = fileURLToPath(url);
  const names = await fs.readdir(folder, { recursive: true }).catch((): string[] => []);
  const entries: JarEntry[] = [];
  for (const name of names) {
    const path = join(folder, name);
    if (!(await fs.stat(path).catch(() => undefined))?.isFile()) continue;
    const fail = (cause: Error): Promise<never> => Promise.reject(new WadkitError("io", cause.message));
    entries.push({ name: name.replaceAll(sep, "/"), read: () => fs.readFile(path).catch(fail) });
  }
  return entries;
}
