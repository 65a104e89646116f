import { groupBy } from "../../../base/multimap.ts";
import { formatFilter } from "../../../model/filter.ts";
import type { Artifact } from "../../../model/unit.ts";
import type { Tag } from "../../../syntax/xml/document-writer.ts";
import type { ArtifactKey } from "../artifact-keys.ts";
import { listTag, propertiesTag } from "./values.ts";

export interface ArtifactEntry extends Pick<Artifact, "size" | "checksums"> {
  readonly key: ArtifactKey;
  /** A path from the index's folder, not escaped, or else an absolute URL. */
  readonly place: string;
  readonly properties?: ReadonlyMap<string, string>;
}

const variable = (name: string): string => `\${${name}}`;

/** `<mappings>` and `<artifacts>`. */
export function artifactTags(entries: readonly ArtifactEntry[]): (Tag | undefined)[] {
  const rules = [...groupBy(entries, ({ key }) => key.classifier)].flatMap(([classifier, same]) => {
    const [usual, ...others] = [...groupBy(same, outputOf).values()].sort((a, b) => b.length - a.length);
    // The first rule that matches wins, so the exceptions come first.
    return [
      ...others.flat().map((entry) => ruleTag({ ...entry.key }, outputOf(entry))),
      ruleTag({ classifier }, outputOf(usual[0])),
    ];
  });
  return [listTag("mappings", rules), listTag("artifacts", entries.map(entryTag))];
}

function outputOf({ key, place }: ArtifactEntry): string {
  if (/^[a-z][\w+.-]+:\//i.test(place)) return place;
  const stem = `${variable("id")}_${variable("version")}`;
  return `${variable("repoUrl")}/${place.split(`${key.id}_${key.version}`).join(stem)}`;
}

function ruleTag(tests: Readonly<Record<string, string>>, output: string): Tag {
  const operands = Object.entries(tests).map(([key, value]) => ({ op: "=", key, value }) as const);
  return { name: "rule", attributes: { filter: formatFilter({ op: "&", operands }), output } };
}

function entryTag({ key, size, checksums = {}, properties }: ArtifactEntry): Tag {
  const all = new Map(properties);
  if (size !== undefined)
    for (const stage of ["artifact", "download"]) all.set(`${stage}.size`, String(size));
  for (const [algorithm, sum] of Object.entries(checksums)) all.set(`download.checksum.${algorithm}`, sum);
  return { name: "artifact", attributes: { ...key }, content: [propertiesTag(all)] };
}
