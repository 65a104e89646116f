// A copy of a p2 repository repeats its `<unit>` and `<artifact>` elements as they are. So it keeps what the
// model has no place for: other languages, signatures, and constructs that only p2 can evaluate.

import { defaultLimits } from "../../base/limits.ts";
import { memoised } from "../../base/memoised.ts";
import { groupBy } from "../../base/multimap.ts";
import { type ArtifactKey, readArtifactKey } from "../../formats/p2/artifact-keys.ts";
import { IndexDocument } from "../../formats/p2/index-document.ts";
import { standInVersion } from "../../formats/p2/versions.ts";
import { originalTag } from "../../formats/p2/write/original.ts";
import { type Artifact, type Unit, unitLabel } from "../../model/unit.ts";
import { readOsgi } from "../../model/version.ts";
import type { Tag } from "../../syntax/xml/document-writer.ts";
import type { ElementId, XmlImage } from "../../syntax/xml/scanner/image.ts";

export interface OriginalUnit {
  readonly tag: Tag;
  readonly keys: readonly ArtifactKey[];
}

export interface OriginalArtifact {
  readonly properties: ReadonlyMap<string, string>;
  /** Those of the index that lists it. */
  readonly indexProperties: ReadonlyMap<string, string>;
}

export function canonicalKey(key: ArtifactKey): ArtifactKey {
  return { ...key, version: readOsgi(key.version)?.text ?? key.version };
}

/** The p2 files that have been read. */
export class Originals {
  private readonly contents = new Map<string, IndexDocument>();
  private readonly artifactIndexes = new Map<string, IndexDocument>();
  private readonly propertiesOf = memoised((document: IndexDocument) =>
    document.properties(document.image.root),
  );

  private readonly unitsIn = memoised((document: IndexDocument) =>
    groupBy(
      document.image.children(document.image.child(document.image.root, "units"), "unit"),
      (element) => {
        const [id, version] = ["id", "version"].map(
          (name) => document.image.attribute(element, name)?.trim() ?? "",
        );
        return unitLabel({ id, version: readOsgi(version || "0") ?? standInVersion(version) });
      },
    ),
  );

  private readonly entriesIn = memoised((document: IndexDocument) =>
    groupBy(
      document.image.children(document.image.child(document.image.root, "artifacts"), "artifact"),
      (entry) => document.image.attribute(entry, "id")?.trim(),
    ),
  );

  readonly take = (name: string, url: string, image: XmlImage): void => {
    const kept = name === "content" ? this.contents : name === "artifacts" ? this.artifactIndexes : undefined;
    if (!kept?.has(url)) kept?.set(url, new IndexDocument(image, url, defaultLimits));
  };

  /** The name of the index at a URL or, failing that, of the only one that was read. */
  title(url: string): string | undefined {
    const [only] = this.contents.size === 1 ? this.contents.values() : [];
    const image = (this.contents.get(url) ?? only)?.image;
    return image?.attribute(image.root, "name");
  }

  holds({ origin }: Unit): boolean {
    return this.contents.has(origin?.url ?? "");
  }

  unit(unit: Unit): OriginalUnit | undefined {
    // One malformed unit would make p2 refuse the whole copy.
    if (unit.unsupported.some((construct) => construct.startsWith("its malformed"))) return undefined;
    const document = this.contents.get(unit.origin?.url ?? "");
    const element = document && this.unitsIn(document).get(unitLabel(unit))?.[0];
    if (!document || element === undefined) return undefined;
    const keys = document
      .items(element, "artifacts", "artifact")
      .map((artifact) => canonicalKey(readArtifactKey(document, artifact)));
    return { tag: originalTag(document.image, element), keys };
  }

  /** The entry that describes the same bytes. Its signature would be wrong for any others. */
  artifact(key: ArtifactKey, { checksums = {}, size }: Artifact): OriginalArtifact | undefined {
    const describes = (properties: ReadonlyMap<string, string>): boolean => {
      const values = new Set([...properties.values()].map((value) => value.trim().toLowerCase()));
      const sums = Object.values(checksums);
      return sums.length > 0
        ? sums.some((sum) => values.has(sum))
        : size === undefined || values.has(String(size));
    };
    for (const document of [...this.artifactIndexes.values()].sort((a, b) => (a.url < b.url ? -1 : 1))) {
      for (const entry of this.entriesIn(document).get(key.id) ?? []) {
        const properties = document.properties(entry);
        if (isPlainFile(document, entry, key) && !properties.has("format") && describes(properties))
          return { properties, indexProperties: this.propertiesOf(document) };
      }
    }
    return undefined;
  }
}

function isPlainFile(document: IndexDocument, entry: ElementId, key: ArtifactKey): boolean {
  const { image } = document;
  const version = image.attribute(entry, "version")?.trim() ?? "";
  return (
    image.attribute(entry, "classifier")?.trim() === key.classifier &&
    canonicalKey({ ...key, version }).version === key.version &&
    image.children(image.child(entry, "processing")).length === 0
  );
}
