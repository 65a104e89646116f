// Every file that we write says so in a comment. p2 drops comments when it rewrites an index, so one that
// another tool has added to no longer passes for ours.

import { zipSync } from "fflate";
import { WadkitError } from "../../../base/error.ts";
import { defaultLimits } from "../../../base/limits.ts";
import { isZip, openZip } from "../../../syntax/archive/zip.ts";
import { formatXml, type Tag } from "../../../syntax/xml/document-writer.ts";
import { propertiesTag } from "./values.ts";

/** The command that keeps an index current. */
export type Writer = "publish" | "collect" | "mirror";

export type IndexName = keyof typeof kinds;

export interface IndexContent {
  readonly title: string;
  readonly properties?: Iterable<readonly [string, string]>;
  readonly parts: readonly (Tag | undefined)[];
}

const internal = "org.eclipse.equinox.internal.p2.";
const kinds = {
  content: ["metadataRepository version='1.2.0'", `${internal}metadata.repository.LocalMetadataRepository`],
  artifacts: [
    "artifactRepository version='1.1.0'",
    "org.eclipse.equinox.p2.artifact.repository.simpleRepository",
  ],
  compositeContent: [
    "compositeMetadataRepository version='1.0.0'",
    `${internal}metadata.repository.CompositeMetadataRepository`,
  ],
  compositeArtifacts: [
    "compositeArtifactRepository version='1.0.0'",
    `${internal}artifact.repository.CompositeArtifactRepository`,
  ],
} as const;

export const orderFile = "p2.index";

/** All the names under which p2 may find an index in a folder. */
export const indexFileNames: readonly string[] = [
  orderFile,
  ...Object.keys(kinds).flatMap((name) => [`${name}.jar`, `${name}.xml`, `${name}.xml.xz`]),
];

const mark = (writer: Writer): string => `Written by wad ${writer}`;

/** The same content always gives the same text, so there is no `p2.timestamp` unless it is given. */
export function indexText(
  name: IndexName,
  { title, properties = [], parts }: IndexContent,
  writer?: Writer,
): string {
  const [instruction, type] = kinds[name];
  const text = formatXml({
    name: "repository",
    attributes: { name: title, type, version: "1" },
    content: [propertiesTag(properties), ...parts],
  });
  return text.replace("\n", `\n<?${instruction}?>\n${writer ? `<!-- ${mark(writer)} -->\n` : ""}`);
}

export function indexJar(name: IndexName, content: IndexContent, writer?: Writer): Uint8Array {
  const properties = new Map(content.properties).set("p2.compressed", "true");
  const bytes = new TextEncoder().encode(indexText(name, { ...content, properties }, writer));
  return zipSync({ [`${name}.xml`]: bytes }, { mtime: new Date(2000, 0, 1) });
}

/** A `p2.index` that saves clients from trying other names. */
export function orderText(metadata: IndexName, artifacts: IndexName, writer?: Writer): string {
  return [
    ...(writer ? [`# ${mark(writer)}`] : []),
    "version=1",
    `metadata.repository.factory.order=${metadata}.xml,\\!`,
    `artifact.repository.factory.order=${artifacts}.xml,\\!`,
    "",
  ].join("\n");
}

/** Whether one of `indexFileNames` is as a command of ours left it. */
export async function isWrittenBy(writer: Writer, bytes: Uint8Array, url: string): Promise<boolean> {
  const says = (start: Uint8Array): boolean =>
    new TextDecoder().decode(start.subarray(0, 200)).includes(mark(writer));
  if (!isZip(bytes)) return says(bytes);
  try {
    const zip = await openZip(bytes, { url, maxBytes: defaultLimits.expandedBytes });
    for (const entry of zip.entries.slice(0, 1))
      for await (const chunk of zip.stream(entry)) return says(chunk);
  } catch (error) {
    if (!(error instanceof WadkitError)) throw error;
  }
  return false;
}
