// A p2 repository of one or more bundles, with the properties that a test gives to their artifacts.
import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const escaped = (text: string) => text.replace(/[&<'\n]/g, (it) => `&#${it.charCodeAt(0)};`);
const properties = (all: object) =>
  `<properties>${Object.entries(all)
    .map(([name, value]) => `<property name='${name}' value='${escaped(value)}'/>`)
    .join("")}</properties>`;

/** `bundles` has `{ jar, ...properties }` by id, each at version 1.0.0. `shared` are the repository's properties. */
export function writeP2Site(folder: string, bundles: Record<string, { jar: Uint8Array }>, shared = {}) {
  mkdirSync(join(folder, "plugins"), { recursive: true });
  const [units, artifacts]: string[][] = [[], []];
  for (const [id, { jar, ...own }] of Object.entries(bundles)) {
    writeFileSync(join(folder, "plugins", `${id}_1.0.0.jar`), jar);
    const key = `classifier='osgi.bundle' id='${id}' version='1.0.0'`;
    const provided = ["org.eclipse.equinox.p2.iu", "osgi.bundle"].map(
      (namespace) => `<provided namespace='${namespace}' name='${id}' version='1.0.0'/>`,
    );
    units.push(`<unit id='${id}' version='1.0.0'><provides>${provided.join("")}</provides>
      <artifacts><artifact ${key}/></artifacts><touchpoint id='org.eclipse.equinox.p2.osgi' version='1.0.0'/></unit>`);
    const sum = createHash("sha256").update(jar).digest("hex");
    artifacts.push(`<artifact ${key}>${properties({ "download.checksum.sha-256": sum, ...own })}</artifact>`);
  }
  const index = (kind: string, type: string, body: string) =>
    `<?xml version='1.0' encoding='UTF-8'?>\n<?${kind}Repository version='1.1.0'?>
    <repository name='Site' type='org.eclipse.equinox.${type}' version='1'>${body}</repository>`;
  const rule = `<rule filter='(classifier=osgi.bundle)' output='\${repoUrl}/plugins/\${id}_\${version}.jar'/>`;
  writeFileSync(
    join(folder, "content.xml"),
    index(
      "metadata",
      "internal.p2.metadata.repository.LocalMetadataRepository",
      `<units>${units.join("")}</units>`,
    ),
  );
  writeFileSync(
    join(folder, "artifacts.xml"),
    index(
      "artifact",
      "p2.artifact.repository.simpleRepository",
      `${properties(shared)}<mappings>${rule}</mappings><artifacts>${artifacts.join("")}</artifacts>`,
    ),
  );
  return folder;
}
