// The two lists that an installation keeps of its files: the index of p2's bundle pool, and platform.xml.

import { defaultLimits } from "../../../base/limits.ts";
import type { Resource } from "../../../io/transport.ts";
import { formatXml, type Tag } from "../../../syntax/xml/document-writer.ts";
import { scanXml } from "../../../syntax/xml/scanner/scan.ts";
import type { ArtifactKey } from "../artifact-keys.ts";
import { originalTag } from "./original.ts";
import { listTag, propertiesTag } from "./values.ts";

/** A bundle or feature in a pool. */
export interface Pooled {
  readonly key: ArtifactKey;
  readonly isFolder: boolean;
}

const nameOf = ({ classifier, id, version }: Partial<ArtifactKey>): string =>
  `${classifier} ${id} ${version}`;
const childrenOf = (tag: Tag | undefined): Tag[] =>
  typeof tag?.content === "object" ? tag.content.flatMap((each) => each ?? []) : [];

async function readTag({ bytes, url }: Resource): Promise<Tag> {
  const image = await scanXml([bytes], { url, limits: defaultLimits });
  return originalTag(image, image.root);
}

/** The index with some artifacts gone and all of `present` listed, or nothing if it needs no change. */
export async function editPoolIndex(
  index: Resource | undefined,
  gone: readonly Pooled[],
  present: readonly Pooled[],
): Promise<string | undefined> {
  const root = index ? await readTag(index) : emptyPool;
  const before = childrenOf(root)
    .filter(({ name }) => name === "artifacts")
    .flatMap(childrenOf);
  const dropped = new Set(gone.map(({ key }) => nameOf(key)));
  const kept = before.filter(({ attributes = {} }) => !dropped.has(nameOf(attributes)));
  const listed = new Set(kept.map(({ attributes = {} }) => nameOf(attributes)));
  const added = present.filter(({ key }) => !listed.has(nameOf(key))).map(entryTag);
  if (kept.length === before.length && added.length === 0) return undefined;
  const content = [
    ...childrenOf(root).filter(({ name }) => name !== "artifacts"),
    listTag("artifacts", [...kept, ...added]),
  ];
  return formatXml({ ...root, content }).replace("\n", "\n<?artifactRepository version='1.1.0'?>\n");
}

function entryTag({ key, isFolder }: Pooled): Tag {
  const mark = listTag("repositoryProperties", [
    { name: "property", attributes: { name: "artifact.folder", value: "true" } },
  ]);
  return { name: "artifact", attributes: { ...key }, content: [isFolder ? mark : undefined] };
}

const rule = (classifier: string, place: string): Tag => ({
  name: "rule",
  attributes: {
    filter: `(& (classifier=${classifier}))`,
    output: `<repoUrl>/${place}`.replace(/<(\w+)>/g, (_, name) => `\${${name}}`),
  },
});

const emptyPool: Tag = {
  name: "repository",
  attributes: {
    name: "Bundle pool",
    type: "org.eclipse.equinox.p2.artifact.repository.simpleRepository",
    version: "1",
  },
  content: [
    propertiesTag(new Map([["p2.system", "true"]])),
    listTag("mappings", [
      rule("osgi.bundle", "plugins/<id>_<version>.jar"),
      rule("binary", "binary/<id>_<version>"),
      rule("org.eclipse.update.feature", "features/<id>_<version>.jar"),
    ]),
  ],
};

/** platform.xml with some features gone and all of `present` listed, or nothing if it needs no change. */
export async function editFeatureList(
  list: Resource | undefined,
  site: string,
  gone: readonly ArtifactKey[],
  present: readonly ArtifactKey[],
): Promise<string | undefined> {
  const root = list ? await readTag(list) : { name: "config", attributes: { transient: "false" } };
  const isAmong = (keys: readonly ArtifactKey[], { name, attributes = {} }: Tag): boolean =>
    name === "feature" &&
    keys.some(({ id, version }) => id === attributes.id && version === attributes.version);
  const before = childrenOf(root).flatMap(childrenOf);
  const added = present
    .filter((key) => !before.some((feature) => isAmong([key], feature)))
    .map(
      ({ id, version }): Tag => ({
        name: "feature",
        attributes: { id, url: `features/${id}_${version}/`, version },
      }),
    );
  if (added.length === 0 && !before.some((feature) => isAmong(gone, feature))) return undefined;
  const isOurs = ({ attributes }: Tag): boolean =>
    attributes?.url?.replace(/\/$/, "") === site.replace(/\/$/, "");
  const fresh = {
    name: "site",
    attributes: { enabled: "true", policy: "USER-EXCLUDE", updateable: "true", url: site },
  };
  const sites = childrenOf(root).some(isOurs) ? childrenOf(root) : [...childrenOf(root), fresh];
  const content = sites.map((each) => ({
    ...each,
    content: [
      ...childrenOf(each).filter((feature) => !isAmong(gone, feature)),
      ...(isOurs(each) ? added : []),
    ],
  }));
  return formatXml({ ...root, attributes: { ...root.attributes, date: String(Date.now()) }, content });
}
