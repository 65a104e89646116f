import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { applyPlan, openProfile } from "@wadkit/engine";
import type { Unit } from "@wadkit/metadata";
import { loadRepositories, readInstallation } from "@wadkit/metadata/node";
import { createPlanner } from "@wadkit/solver";
import { zipSync } from "fflate";
import type { Sources } from "./snapshot.ts";

/**
 * Turns the demo's metadata into a real site and a real installation, so that a plan saved from the page
 * can be applied. Whatever was in `folder` goes.
 */
export async function createDemo(metadata: string, folder: string): Promise<Required<Sources>> {
  rmSync(folder, { recursive: true, force: true });
  cpSync(metadata, folder, { recursive: true });
  const site = join(folder, "site");
  for (const unit of (await loadRepositories([site])).units) writeArtifacts(unit);

  const { units, roots = [], platform = {} } = await readInstallation(join(folder, "installed.xml"));
  const plan = await createPlanner({ units, platform }).plan({ install: roots.map(({ unit }) => unit) });
  const installed = join(folder, "studio");
  await applyPlan(await openProfile(installed), { plan, units });
  return { repositories: [site], installed };
}

/** Bundles that hold only a manifest, and padding up to the size that the metadata states. */
function writeArtifacts({ id, version, artifacts }: Unit): void {
  const manifest = `Manifest-Version: 1.0\nBundle-ManifestVersion: 2\nBundle-SymbolicName: ${id}\nBundle-Version: ${version.text}\n`;
  const jar = (padding: number): Uint8Array =>
    zipSync(
      { "META-INF/MANIFEST.MF": Buffer.from(manifest), padding: new Uint8Array(padding) },
      { level: 0 },
    );
  for (const { url, size } of artifacts) {
    if (url === undefined || size === undefined) continue;
    const path = fileURLToPath(url);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, jar(size - jar(0).length));
  }
}
