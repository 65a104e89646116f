// An artifact index lists files by classifier, id and version, and its mapping rules turn those into URLs.

import { locating } from "../../base/error.ts";
import { groupBy } from "../../base/multimap.ts";
import { isLocal, withoutCredentials } from "../../base/urls.ts";
import type { Filter } from "../../model/filter.ts";
import { appliesTo } from "../../model/platform.ts";
import type { Artifact, ChecksumAlgorithm } from "../../model/unit.ts";
import { readOsgi } from "../../model/version.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import type { IndexDocument } from "./index-document.ts";
import type { IndexFormat } from "./index-file.ts";
import { pgpOf } from "./pgp.ts";

export interface ArtifactKey {
  readonly classifier: string;
  readonly id: string;
  /** As written. */
  readonly version: string;
}

export type ArtifactSource = Pick<Artifact, "url" | "size" | "checksums" | "mirrors" | "pgp">;

export type LocateArtifact = (key: ArtifactKey) => ArtifactSource | undefined;

interface Rule {
  readonly filter: Filter;
  readonly output: string;
}

const featureClassifier = "org.eclipse.update.feature";
const algorithms: readonly ChecksumAlgorithm[] = ["sha-512", "sha-256", "sha-1", "md5"];

export function readArtifactKey(document: IndexDocument, element: ElementId): ArtifactKey {
  return {
    classifier: document.required(element, "classifier"),
    id: document.required(element, "id"),
    version: document.required(element, "version"),
  };
}

export function artifactKind({ classifier }: ArtifactKey): Artifact["kind"] {
  if (classifier === "osgi.bundle") return "bundle";
  return classifier === featureClassifier ? "feature" : "binary";
}

/** Where p2 puts an artifact unless a rule says otherwise. `folder` ends in a slash. */
export function usualLocation(folder: string, key: ArtifactKey): string {
  const name = encodeURIComponent(`${key.id}_${canonical(key.version)}`);
  const kind = artifactKind(key);
  return kind === "binary"
    ? `${folder}binary/${name}`
    : `${folder}${kind === "bundle" ? "plugins" : "features"}/${name}.jar`;
}

export interface ArtifactIndex {
  readonly locate: LocateArtifact;
  readonly properties: ReadonlyMap<string, string>;
}

export const artifactsFormat: IndexFormat<ArtifactIndex> = {
  name: "artifacts",
  root: "repository",
  parts: ["properties", "mappings", "artifacts"],
  check(document: IndexDocument): number[] {
    for (const entry of entriesOf(document)) readArtifactKey(document, entry);
    return [];
  },
  open: (document) => ({
    locate: readArtifactIndex(document),
    properties: document.properties(document.image.root),
  }),
};

function entriesOf(document: IndexDocument): ElementId[] {
  return document.items(document.image.root, "artifacts", "artifact");
}

function readArtifactIndex(document: IndexDocument): LocateArtifact {
  const { image } = document;
  const rules = document.items(image.root, "mappings", "rule").map((rule) => ({
    filter: locating(document.location(rule), () => document.filter(document.required(rule, "filter"))),
    output: document.required(rule, "output"),
  }));
  const shared = document.properties(image.root);
  let byId: Map<string, ElementId[]> | undefined;

  return (key) => {
    byId ??= groupBy(entriesOf(document), (entry) => document.required(entry, "id"));
    for (const entry of byId.get(key.id) ?? []) {
      const { classifier, version } = readArtifactKey(document, entry);
      if (classifier !== key.classifier || canonical(version) !== canonical(key.version)) continue;
      const properties = document.properties(entry);
      // Pack200 files and deltas need processing, and sit beside the plain file.
      const steps = image.children(image.child(entry, "processing"));
      if (properties.has("format") || steps.length > 0) continue;
      for (const own of image.children(image.child(entry, "repositoryProperties"), "property"))
        properties.set(image.attribute(own, "name") ?? "", image.attribute(own, "value") ?? "");
      const url = mappedUrl(document.url, rules, key, properties);
      if (properties.get("artifact.folder")?.trim().toLowerCase() !== "true")
        return { ...describe(url, properties), ...pgpOf(properties, shared) };
      // A folder has no bytes of its own to measure.
      return url === undefined ? {} : { url: url.replace(/(\.jar)?\/?$/, "/") };
    }
    return undefined;
  };
}

const isCanonical = /^(?:0|[1-9]\d*)\.(?:0|[1-9]\d*)\.(?:0|[1-9]\d*)(?:\.|$)/;

function canonical(version: string): string {
  return isCanonical.test(version) ? version : (readOsgi(version)?.text ?? version);
}

function mappedUrl(
  indexUrl: string,
  rules: readonly Rule[],
  key: ArtifactKey,
  properties: Map<string, string>,
): string | undefined {
  const folder = new URL(".", indexUrl).href;
  const reference = properties.get("artifact.reference")?.trim();
  // Old repositories give a path here, and newer ones a URL.
  if (reference)
    return permitted(reference.replaceAll("\\", "/").replace(/^[a-z]:\//i, "file:///$&"), folder);
  const known = { ...Object.fromEntries(properties), ...key, version: canonical(key.version) };
  const rule = rules.find(({ filter }) => appliesTo(filter, { ...known, repoUrl: folder }));
  if (!rule) return usualLocation(folder, key);
  const values = new Map(Object.entries(known).map(([name, value]) => [name.toLowerCase(), asPath(value)]));
  values.set("repourl", folder.slice(0, -1));
  const written = rule.output.replace(
    /\$\{([^{}]*)\}/g,
    (_, name: string) => values.get(name.toLowerCase()) ?? "",
  );
  return permitted(written, folder);
}

function permitted(written: string, folder: string): string | undefined {
  if (!URL.canParse(written, folder)) return undefined;
  const url = withoutCredentials(new URL(written, folder).href);
  // A remote index may not make anyone read a local file.
  return isLocal(url) && !isLocal(folder) ? undefined : url;
}

function asPath(value: string): string {
  return value.split("/").map(encodeURIComponent).join("/");
}

function describe(url: string | undefined, properties: Map<string, string>): ArtifactSource {
  const first = (...names: string[]): string | undefined =>
    names.map((name) => properties.get(name)?.trim()).find(Boolean);
  const size = first("download.size", "artifact.size") ?? "";
  const checksums = algorithms.flatMap((algorithm) => {
    const names = ["download", "artifact"].flatMap((stage) => [
      `${stage}.checksum.${algorithm}`,
      `${stage}.${algorithm}`,
    ]);
    const sum = first(...names);
    return sum === undefined ? [] : [[algorithm, sum.toLowerCase()]];
  });
  return {
    ...(url !== undefined && { url }),
    ...(/^\d+$/.test(size) && { size: Number(size) }),
    ...(checksums.length > 0 && { checksums: Object.fromEntries(checksums) }),
  };
}
