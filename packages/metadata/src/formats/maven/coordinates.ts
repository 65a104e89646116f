import { quote, WadkitError } from "../../base/error.ts";
import type { MavenArtifact } from "../../model/target.ts";
import { childElements, textOf } from "../../syntax/xml/document.ts";
import type { XmlElement } from "../../syntax/xml/element.ts";

export const mavenCentral = "https://repo.maven.apache.org/maven2/";

/** Types whose file is a JAR, with the classifier that they imply. */
const jarTypes = new Map([
  ["jar", undefined],
  ["bundle", undefined],
  ["eclipse-plugin", undefined],
  ["maven-plugin", undefined],
  ["ejb", undefined],
  ["test-jar", "tests"],
]);

export function isJarType({ type }: MavenArtifact): boolean {
  return jarTypes.has(type);
}

/** `GROUP:ARTIFACT[:CLASSIFIER]:VERSION` */
export function coordinatesOf({ groupId, artifactId, classifier, version }: MavenArtifact): string {
  return [groupId, artifactId, classifier, version].filter(Boolean).join(":");
}

/** Whether it names one version, and not a range or a moving label. */
export function hasFixedVersion({ version }: MavenArtifact): boolean {
  return !/^[[(]|^(LATEST|RELEASE)$|\$\{/.test(version);
}

/** The link to an artifact's folder from the top of a repository. */
export function mavenFolder(artifact: MavenArtifact): string {
  const parts = [...artifact.groupId.split("."), artifact.artifactId, artifact.version];
  if ([...parts, artifact.classifier ?? "-"].some((part) => /^\.*$|[/\\]/.test(part))) {
    const reason = `${quote(coordinatesOf(artifact))} are not Maven coordinates`;
    throw new WadkitError("malformed", reason, artifact.location);
  }
  return `${parts.map(linkPart).join("/")}/`;
}

/** The link to its JAR from that folder. A deployed snapshot has a `version` of its own. */
export function mavenJar(artifact: MavenArtifact, version: string = artifact.version): string {
  const classifier = artifact.classifier ?? jarTypes.get(artifact.type);
  return linkPart(`${artifact.artifactId}-${version}${classifier ? `-${classifier}` : ""}.jar`);
}

function linkPart(name: string): string {
  return encodeURIComponent(name).replaceAll("%2B", "+");
}

/** The version in the file names of the latest snapshot, by the folder's `maven-metadata.xml`. */
export function latestSnapshot(metadata: XmlElement, { version }: MavenArtifact): string {
  const [snapshot] = childElements(metadata, "versioning").flatMap((each) => childElements(each, "snapshot"));
  const parts = ["timestamp", "buildNumber"].flatMap((name) =>
    snapshot ? childElements(snapshot, name).map((each) => textOf(each).trim()) : [],
  );
  return parts.length === 2 ? version.replace(/SNAPSHOT$/, () => parts.join("-")) : version;
}
