// p2 names a file by a classifier, an id and a version.
import type { Artifact } from "../../model/unit.ts";
import { readOsgi } from "../../model/version.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import type { IndexDocument } from "./index-document.ts";

export interface ArtifactKey {
  readonly classifier: string;
  readonly id: string;
  /** As written. */
  readonly version: string;
}

export function readArtifactKey(document: IndexDocument, element: ElementId): ArtifactKey {
  return {
    classifier: document.required(element, "classifier"),
    id: document.required(element, "id"),
    version: document.required(element, "version"),
  };
}

export function artifactKind({ classifier }: ArtifactKey): Artifact["kind"] {
  if (classifier === "osgi.bundle") return "bundle";
  return classifier === "org.eclipse.update.feature" ? "feature" : "binary";
}

const isCanonical = /^(?:0|[1-9]\d*)\.(?:0|[1-9]\d*)\.(?:0|[1-9]\d*)(?:\.|$)/;

export function canonicalVersion(version: string): string {
  return isCanonical.test(version) ? version : (readOsgi(version)?.text ?? version);
}
