import { nativeTouchpointId } from "../../../model/eclipse-names.ts";
import { namespaces } from "../../../model/requirement.ts";
import { type Artifact, hostRequirement, type Unit, unitLabel } from "../../../model/unit.ts";
import type { Instruction } from "../../../model/unit-details.ts";
import type { Tag } from "../../../syntax/xml/document-writer.ts";
import { isNative } from "../../instructions/attachment.ts";
import type { ArtifactKey } from "../artifact-keys.ts";
import { listTag, rangeText } from "./values.ts";

const classifiers = { bundle: "osgi.bundle", feature: "org.eclipse.update.feature", binary: "binary" };

export interface KeyedArtifact {
  readonly key: ArtifactKey;
  /** One file, in each of the places where it can be had. */
  readonly copies: Artifact[];
}

/** A unit's files, each with a key of its own. */
export function keyedArtifacts(unit: Unit): KeyedArtifact[] {
  const keyed: KeyedArtifact[] = [];
  for (const artifact of unit.artifacts) {
    const sums = JSON.stringify(artifact.checksums);
    const same = keyed.find(
      ({ copies: [first] }) =>
        sums &&
        first.kind === artifact.kind &&
        first.key === artifact.key &&
        JSON.stringify(first.checksums) === sums,
    );
    if (same) {
      same.copies.push(artifact);
      continue;
    }
    const [, id = unit.id, version = unit.version.text] =
      /^(.*)\/([^/]*)$/s.exec(artifact.key ?? unitLabel(unit)) ?? [];
    const classifier = classifiers[artifact.kind === "bundle" && isNative(unit) ? "binary" : artifact.kind];
    const isTaken = keyed.some(
      ({ key }) => key.classifier === classifier && key.id === id && key.version === version,
    );
    keyed.push({
      key: { classifier, id: isTaken ? `${id}.${keyed.length + 1}` : id, version },
      copies: [artifact],
    });
  }
  return keyed;
}

/** `<artifacts>`, `<touchpoint>` and `<touchpointData>`. */
export function installerTags(unit: Unit): (Tag | undefined)[] {
  const instructions: Instruction[] = [
    ...manifestOf(unit),
    ...(unit.artifacts.some(({ unpack }) => unpack) ? [{ phase: "zipped", actions: "true" }] : []),
    ...(unit.details.instructions ?? []),
  ];
  // One list holds one instruction for each phase.
  const lists: Instruction[][] = [[]];
  for (const instruction of instructions) {
    if (lists[lists.length - 1].some(({ phase }) => phase === instruction.phase)) lists.push([]);
    lists[lists.length - 1].push(instruction);
  }
  const id = touchpointOf(unit);
  return [
    listTag(
      "artifacts",
      keyedArtifacts(unit).map(({ key }) => ({ name: "artifact", attributes: { ...key } })),
    ),
    { name: "touchpoint", attributes: { id, version: id === "null" ? "0.0.0" : "1.0.0" } },
    listTag(
      "touchpointData",
      lists.flatMap((list) => listTag("instructions", list.map(instructionTag)) ?? []),
    ),
  ];
}

function instructionTag({ phase, actions, imports }: Instruction): Tag {
  return { name: "instruction", attributes: { key: phase, import: imports }, content: actions };
}

/** A configuration unit's instructions are run by the touchpoint of its host. */
function touchpointOf(unit: Unit): string {
  const { details, artifacts, requires } = unit;
  if (details.touchpoint) return details.touchpoint;
  if (isNative(unit) || (artifacts.length > 0 && artifacts.every(({ kind }) => kind === "binary")))
    return nativeTouchpointId;
  const acts = details.instructions?.length && !requires.some(({ role }) => role === "configures");
  return artifacts.length > 0 || acts ? "org.eclipse.equinox.p2.osgi" : "null";
}

function manifestOf(unit: Unit): Instruction[] {
  const bundle = unit.provides.find(({ namespace }) => namespace === namespaces.bundle);
  if (!bundle || !unit.artifacts.some(({ kind }) => kind === "bundle")) return [];
  const host = hostRequirement(unit);
  const headers = [
    `Bundle-SymbolicName: ${bundle.name}${unit.singleton ? ";singleton:=true" : ""}`,
    `Bundle-Version: ${bundle.version.text}`,
    ...(host ? [`Fragment-Host: ${host.name};bundle-version="${rangeText(host.range)}"`] : []),
  ];
  return [{ phase: "manifest", actions: headers.join("\n") }];
}
