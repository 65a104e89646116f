import { type ArtifactKey, artifactKind } from "../../formats/p2/artifact-keys.ts";
import { type ArtifactEntry, artifactTags } from "../../formats/p2/write/artifact-index.ts";
import type { IndexContent } from "../../formats/p2/write/index-files.ts";
import type { Artifact } from "../../model/unit.ts";
import type { OriginalArtifact } from "./originals.ts";

/** An artifact of a copy. */
export interface CopiedFile extends Pick<Artifact, "size" | "checksums"> {
  readonly key: ArtifactKey;
  /** Within the copy, with forward slashes. It never leads out. */
  readonly path: string;
  /** Where to get it, the best first. */
  readonly urls: readonly string[];
  /** `ID/VERSION` of a unit that has it. */
  readonly unit: string;
  readonly original?: OriginalArtifact;
}

/** What a file turned out to be. */
export interface Measured extends Required<Pick<Artifact, "size" | "checksums">> {
  /** The source has a folder, which no checksum or signature describes. */
  readonly isPacked?: boolean;
}

/** p2's usual place, unless a file system might mind the name or take it for one that is `taken`. */
export function pathOf(key: ArtifactKey, taken: Set<string>, digest: (text: string) => string): string {
  const kind = artifactKind(key);
  const name = `${key.id}_${key.version}`;
  const plain = name.replace(/^\.|\.$|[^\w.+-]/g, "_").slice(0, 200);
  const at = (stem: string): string =>
    kind === "binary" ? `binary/${stem}` : `${kind === "bundle" ? "plugins" : "features"}/${stem}.jar`;
  const isUsual = plain === name && !taken.has(at(name).toLowerCase());
  const path = at(isUsual ? name : `${plain}-${digest(JSON.stringify(key)).slice(0, 8)}`);
  taken.add(path.toLowerCase());
  return path;
}

/** These would send a client back to the source, or describe the source's own files. */
const sourceOnly = /^(?:p2\.(?:mirrors|stats|timestamp|compressed|system|atomic)|publishPackFiles|wadkit\.)/;
const measures = /^(?:download|artifact)\.(?:size|md5|checksum\.|folder|reference|uuid)/;
const keysKey = "pgp.publicKeys";

export function artifactIndex(
  title: string,
  files: readonly CopiedFile[],
  measured: ReadonlyMap<string, Measured>,
): IndexContent {
  const indexes = [...new Set(files.flatMap(({ original }) => original?.indexProperties ?? []))];
  const properties = new Map(
    indexes
      .toReversed()
      .flatMap((each) => [...each])
      .filter(([key]) => !sourceOnly.test(key)),
  );
  // An index has one set of keys. Where the sources differ, each signed artifact takes its own along.
  const isShared = new Set(indexes.flatMap((each) => each.get(keysKey) ?? [])).size <= 1;
  const entries = files.map(({ key, path, original }): ArtifactEntry => {
    const { isPacked, ...found } = measured.get(path) ?? {};
    const own = new Map(
      [...(original?.properties ?? [])].filter(
        ([name]) => !measures.test(name) && !(isPacked && name.startsWith("pgp.")),
      ),
    );
    const keys = original?.indexProperties.get(keysKey);
    if (!isShared && keys && own.has("pgp.signatures") && !own.has(keysKey)) own.set(keysKey, keys);
    return { key, place: path, ...found, properties: own };
  });
  return {
    title,
    properties: [...properties].sort(([a], [b]) => (a < b ? -1 : 1)),
    parts: artifactTags(entries),
  };
}
