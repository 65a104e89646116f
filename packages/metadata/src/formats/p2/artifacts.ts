// An artifact index lists files by their keys, with what is known of each.
import { hashText } from "../../base/hash.ts";
import { memoised } from "../../base/memoised.ts";
import { ListingBuilder, type ListingColumns, visitTopic } from "../../compiled/listing.ts";
import type { Artifact, ChecksumAlgorithm } from "../../model/unit.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import { type ArtifactKey, canonicalVersion, readArtifactKey } from "./artifact-keys.ts";
import { ArtifactUrls } from "./artifact-urls.ts";
import type { IndexDocument } from "./index-document.ts";
import type { IndexFormat } from "./index-file.ts";

export type ArtifactSource = Pick<Artifact, "url" | "size" | "checksums" | "mirrors" | "pgp">;

export type LocateArtifact = (key: ArtifactKey) => ArtifactSource | undefined;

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
  open: (document, listing) => new Entries(document, listing),
};

const algorithms: readonly ChecksumAlgorithm[] = ["sha-512", "sha-256", "sha-1", "md5"];

/** The properties that count. Each algorithm has four names for its checksum, of which the first is best. */
const propertyNames = /* @__PURE__ */ algorithms
  .flatMap((algorithm) =>
    ["download", "artifact"].flatMap((stage) => [`${stage}.checksum.${algorithm}`, `${stage}.${algorithm}`]),
  )
  .concat("download.size", "artifact.size", "format", "artifact.reference", "artifact.folder")
  .concat("pgp.signatures", "pgp.publicKeys");

const places = {
  size: propertyNames.indexOf("download.size"),
  otherSize: propertyNames.indexOf("artifact.size"),
  format: propertyNames.indexOf("format"),
  reference: propertyNames.indexOf("artifact.reference"),
  folder: propertyNames.indexOf("artifact.folder"),
  signatures: propertyNames.indexOf("pgp.signatures"),
  keys: propertyNames.indexOf("pgp.publicKeys"),
};

/** By place in `propertyNames`, less any outer spaces. */
type Values = (string | undefined)[];

class Entries implements ArtifactIndex {
  readonly properties: ReadonlyMap<string, string>;
  private readonly document: IndexDocument;
  private readonly byId: ListingColumns;
  private readonly urls: ArtifactUrls;

  constructor(document: IndexDocument, byId: ListingColumns) {
    this.document = document;
    this.byId = byId;
    this.urls = new ArtifactUrls(document);
    this.properties = document.properties(document.image.root);
  }

  readonly locate: LocateArtifact = (key) => {
    const { document } = this;
    const { image } = document;
    const entries: ElementId[] = [];
    visitTopic(this.byId, hashText(key.id), entries, addEntry);
    for (let i = 0; i < entries.length; i++) {
      const { id, classifier, version } = readArtifactKey(document, entries[i]);
      if (id !== key.id || classifier !== key.classifier) continue;
      if (version !== key.version && canonicalVersion(version) !== canonicalVersion(key.version)) continue;
      const values: Values = new Array(propertyNames.length);
      document.visitProperties(entries[i], "properties", values, this.note);
      // Pack200 files and deltas need processing, and sit beside the plain file.
      if (
        values[places.format] !== undefined ||
        image.children(image.child(entries[i], "processing")).length > 0
      )
        continue;
      document.visitProperties(entries[i], "repositoryProperties", values, this.note);
      return this.describe(this.urlOf(entries[i], key, values[places.reference]), values);
    }
    return undefined;
  };

  private readonly note = (values: Values, name: number, value: number): void => {
    const place = this.placeOf(name);
    if (place >= 0) values[place] = value < 0 ? "" : this.document.image.trimmed(value);
  };

  private readonly placeOf = memoised((name: number) =>
    propertyNames.indexOf(this.document.image.value(name)),
  );

  private urlOf(entry: ElementId, key: ArtifactKey, reference: string | undefined): string | undefined {
    const { document, urls } = this;
    if (reference) return urls.referred(reference);
    if (!urls.needsProperties) return urls.mapped(key);
    const all = [
      ...document.properties(entry),
      ...document.properties(entry, undefined, "repositoryProperties"),
    ];
    return urls.mapped(key, Object.fromEntries(all));
  }

  private describe(url: string | undefined, values: Values): ArtifactSource {
    // A folder has no bytes of its own to measure.
    if (values[places.folder]?.toLowerCase() === "true")
      return url === undefined ? {} : { url: url.replace(/(\.jar)?\/?$/, "/") };
    const source: { -readonly [Key in keyof ArtifactSource]: ArtifactSource[Key] } = {};
    if (url !== undefined) source.url = url;
    const size = values[places.size] || values[places.otherSize] || "";
    if (/^\d+$/.test(size)) source.size = Number(size);
    let checksums: Partial<Record<ChecksumAlgorithm, string>> | undefined;
    for (let i = 0, at = 0; i < algorithms.length; i++, at += 4) {
      const sum = values[at] || values[at + 1] || values[at + 2] || values[at + 3];
      if (!sum) continue;
      checksums ??= {};
      checksums[algorithms[i]] = sum.toLowerCase();
    }
    if (checksums) source.checksums = checksums;
    const signatures = values[places.signatures];
    if (signatures) {
      const keys = [values[places.keys], this.properties.get("pgp.publicKeys")?.trim()]
        .filter(Boolean)
        .join("\n");
      source.pgp = { signatures, ...(keys && { keys }) };
    }
    return source;
  }
}

function addEntry(found: ElementId[], _: number, entry: ElementId): void {
  found.push(entry);
}
