// An artifact index lists files by classifier, id and version, and its mapping rules turn those into URLs.

import { locating } from "../../base/error.ts";
import { hashText } from "../../base/hash.ts";
import { isLocal, isPlainPath, withoutCredentials } from "../../base/urls.ts";
import { ListingBuilder, type ListingColumns, visitTopic } from "../../compiled/listing.ts";
import { type Filter, someTest } from "../../model/filter.ts";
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
  /** The keys that the filter tests. */
  readonly tested: readonly string[];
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

export const artifactsFormat: IndexFormat<ArtifactIndex, ListingColumns> = {
  name: "artifacts",
  root: "repository",
  parts: ["properties", "mappings", "artifacts"],
  compile(document: IndexDocument): ListingColumns {
    const listing = new ListingBuilder();
    for (const entry of document.items(document.image.root, "artifacts", "artifact"))
      listing.add(0, hashText(readArtifactKey(document, entry).id), 0, entry);
    return listing.finish();
  },
  open: (document, listing) => ({
    locate: readArtifactIndex(document, listing),
    properties: document.properties(document.image.root),
  }),
};

function readArtifactIndex(document: IndexDocument, byId: ListingColumns): LocateArtifact {
  const { image } = document;
  const rules = document.items(image.root, "mappings", "rule").map((rule): Rule => {
    const filter = locating(document.location(rule), () =>
      document.filter(document.required(rule, "filter")),
    );
    const tested: string[] = [];
    someTest(filter, ({ key }) => tested.push(key) < 0);
    return { filter, tested, output: document.required(rule, "output") };
  });
  const shared = document.properties(image.root);
  const folder = new URL(".", document.url).href;

  return (key) => {
    const entries: ElementId[] = [];
    visitTopic(byId, hashText(key.id), entries, (found, _, entry) => found.push(entry));
    for (const entry of entries) {
      const { id, classifier, version } = readArtifactKey(document, entry);
      if (id !== key.id || classifier !== key.classifier) continue;
      if (version !== key.version && canonical(version) !== canonical(key.version)) continue;
      const properties = document.properties(entry);
      // Pack200 files and deltas need processing, and sit beside the plain file.
      const steps = image.children(image.child(entry, "processing"));
      if (properties.has("format") || steps.length > 0) continue;
      for (const own of image.children(image.child(entry, "repositoryProperties"), "property"))
        properties.set(image.attribute(own, "name") ?? "", image.attribute(own, "value") ?? "");
      const url = mappedUrl(folder, rules, key, properties);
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
  folder: string,
  rules: readonly Rule[],
  key: ArtifactKey,
  properties: Map<string, string>,
): string | undefined {
  const reference = properties.get("artifact.reference")?.trim();
  // Old repositories give a path here, and newer ones a URL.
  if (reference)
    return permitted(reference.replaceAll("\\", "/").replace(/^[a-z]:\//i, "file:///$&"), folder);
  const known = { ...key, version: canonical(key.version), repoUrl: folder };
  // Rules test the classifier, and seldom one of the entry's many properties.
  const valuesOf = (names: readonly string[]): Record<string, string> =>
    names.every((name) => Object.hasOwn(known, name))
      ? known
      : { ...Object.fromEntries(properties), ...known };
  const rule = rules.find(({ filter, tested }) => appliesTo(filter, valuesOf(tested)));
  if (!rule) return usualLocation(folder, key);
  const written = rule.output.replace(/\$\{([^{}]*)\}/g, (_, name: string) => {
    if (name.toLowerCase() === "repourl") return folder.slice(0, -1);
    const values = valuesOf([name]);
    const spelt =
      values === known
        ? name
        : Object.keys(values).findLast((each) => each.toLowerCase() === name.toLowerCase());
    return spelt === undefined ? "" : asPath(values[spelt]);
  });
  return permitted(written, folder);
}

function permitted(written: string, folder: string): string | undefined {
  if (written.startsWith(folder) && isPlainPath(written.slice(folder.length))) return written;
  if (!URL.canParse(written, folder)) return undefined;
  const url = withoutCredentials(new URL(written, folder).href);
  // A remote index may not make anyone read a local file.
  return isLocal(url) && !isLocal(folder) ? undefined : url;
}

function asPath(value: string): string {
  return isPlainPath(value) ? value : value.split("/").map(encodeURIComponent).join("/");
}

const sizeNames = ["download.size", "artifact.size"];
const checksumNames = /* @__PURE__ */ algorithms.map((algorithm) =>
  ["download", "artifact"].flatMap((stage) => [`${stage}.checksum.${algorithm}`, `${stage}.${algorithm}`]),
);

function describe(url: string | undefined, properties: Map<string, string>): ArtifactSource {
  function first(names: readonly string[]): string | undefined {
    for (let i = 0; i < names.length; i++) {
      const value = properties.get(names[i])?.trim();
      if (value) return value;
    }
    return undefined;
  }
  const size = first(sizeNames) ?? "";
  const checksums: [string, string][] = [];
  for (let i = 0; i < algorithms.length; i++) {
    const sum = first(checksumNames[i]);
    if (sum !== undefined) checksums.push([algorithms[i], sum.toLowerCase()]);
  }
  return {
    ...(url !== undefined && { url }),
    ...(/^\d+$/.test(size) && { size: Number(size) }),
    ...(checksums.length > 0 && { checksums: Object.fromEntries(checksums) }),
  };
}
