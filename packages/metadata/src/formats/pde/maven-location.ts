import { WadkitError } from "../../base/error.ts";
import type { MavenArtifact, MavenLocation } from "../../model/target.ts";
import { textOf } from "../../syntax/xml/document.ts";
import { attributeOf, below, childText, isSet, neededAttribute, type PdeElement } from "./elements.ts";

export function readMavenLocation(element: PdeElement): MavenLocation {
  const { location, ordinal } = element;
  const isOldForm = below(element, "groupid").length > 0;
  const depth =
    attributeOf(element, "includeDependencyDepth")?.toLowerCase() ??
    (attributeOf(element, "includeDependencyScope") ? "infinite" : "none");
  const missingManifest = attributeOf(element, "missingManifest")?.toLowerCase();
  const [feature] = below(element, "feature");
  return {
    type: "Maven",
    location,
    ordinal,
    artifacts: [...(isOldForm ? [element] : []), ...below(element, "dependencies", "dependency")].map(
      readArtifact,
    ),
    repositories: below(element, "repositories", "repository").map((repository) => ({
      address: neededText(repository, "url"),
      location: repository.location,
    })),
    transitive: depth !== "none",
    sources: isSet(element, "includeSource"),
    missingManifest:
      missingManifest === "generate" || missingManifest === "ignore" ? missingManifest : "error",
    instructions: new Map(
      below(element, "instructions").map((each) => [attributeOf(each, "reference") ?? "", textOf(each.xml)]),
    ),
    feature: feature && {
      id: neededAttribute(feature, "id"),
      version: attributeOf(feature, "version") ?? "0.0.0",
    },
  };
}

function readArtifact(element: PdeElement): MavenArtifact {
  return {
    groupId: neededText(element, "groupId"),
    artifactId: neededText(element, "artifactId"),
    version: neededText(element, "version"),
    type: childText(element, "type") ?? "jar",
    classifier: childText(element, "classifier"),
    location: element.location,
  };
}

function neededText(element: PdeElement, name: string): string {
  const text = childText(element, name.toLowerCase());
  if (text !== undefined) return text;
  throw new WadkitError("malformed", `<${element.xml.name}> needs a <${name}>`, element.location);
}
