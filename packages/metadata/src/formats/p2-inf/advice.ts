import { locating, quote, WadkitError, type Warning } from "../../base/error.ts";
import type { Resource } from "../../io/transport.ts";
import {
  type Capability,
  namespaces,
  type Requirement,
  type RequirementRole,
} from "../../model/requirement.ts";
import { type Artifact, copyUnit, createUnit, type Unit } from "../../model/unit.ts";
import { type Version, zeroVersion } from "../../model/version.ts";
import { ownUpdateRange } from "../p2/mapping.ts";
import { Unsupported } from "../p2/versions.ts";
import { readCapability, readFilter, readReplaced, readRequirement, readVersion } from "./dependencies.ts";
import { adviseDetails, isZipped } from "./details.ts";
import { flag, numbered, parsed, readSections, required, type Section, text } from "./sections.ts";

/** Keys that mean something to p2 and nothing to a plan. */
const idleKeys = /(?:^|\.)(?:update\.(?:severity|description)|touchpoint\.version)$/;

const artifactKinds = new Map<string, Artifact["kind"]>([
  ["osgi.bundle", "bundle"],
  ["org.eclipse.update.feature", "feature"],
]);

/** A unit as its p2.inf changes it, followed by the further units that the file defines. */
export function applyAdvice(unit: Unit, { bytes, url }: Resource, warn: (warning: Warning) => void): Unit[] {
  const root = readSections(bytes, url, warn);
  parsed(root, "advice.version", checkFormat);
  const extras = numbered(root, "units").map((section) =>
    advise(newUnit(section, unit), section, unit.version),
  );
  const units = [advise(unit, root, unit.version), ...extras];
  for (const { key, used, location } of root.fields.values()) {
    if (used || idleKeys.test(key)) continue;
    warn({ code: "unknown-key", message: `${quote(key)} is not a key of p2.inf, and is ignored`, location });
  }
  return units;
}

function checkFormat(version: string): void {
  if (/^1(?:\.|$)/.test(version)) return;
  throw new WadkitError(
    "unsupported",
    `this is version ${quote(version)} of p2.inf, and only version 1 can be read`,
  );
}

function newUnit(section: Section, host: Unit): Unit {
  const isGroup = numbered(section, "properties").some(
    (it) => text(it, "name") === "org.eclipse.equinox.p2.type.group" && text(it, "value") === "true",
  );
  return createUnit({
    kind: isGroup ? "awad" : "wad",
    id: required(section, "id"),
    version: readVersion(section, host.version) ?? zeroVersion,
    singleton: flag(section, "singleton") ?? false,
    filter: readFilter(section),
    artifacts: numbered(section, "artifacts").map((artifact) => ({
      kind: artifactKinds.get(required(artifact, "classifier")) ?? "binary",
      key: `${required(artifact, "id")}/${(readVersion(artifact, host.version) ?? zeroVersion).text}`,
      unpack: false,
    })),
    details: { updated: host.details.updated },
    origin: section.location,
  });
}

function advise(unit: Unit, section: Section, host: Version): Unit {
  const unsupported: string[] = [];
  const understood = <T>(found: T[] | T | Unsupported): T[] => {
    if (found instanceof Unsupported) unsupported.push(found.construct);
    return found instanceof Unsupported ? [] : Array.isArray(found) ? found : [found];
  };
  const listed = (name: string, role?: RequirementRole): Requirement[] =>
    numbered(section, name)
      .flatMap((it) => understood(locating(it.location, () => readRequirement(it, host))))
      .map((requirement) => ({ ...requirement, role }));
  const configures = listed("hostRequirements", "configures");
  // p2 wants each host requirement repeated as an ordinary one. Here, one says both.
  const requires = listed("requires").filter((it) => !configures.some((other) => isRepeat(it, other)));
  const provides = numbered(section, "provides")
    .map((it) => readCapability(it, host))
    .filter(
      (it) =>
        !(it.namespace === namespaces.unit && it.name === unit.id && it.version.text === unit.version.text),
    );
  const zipped = isZipped(section);
  const updated = understood(readReplaced(section, unit.id, host));
  const updates = ownUpdateRange(unit, updated);
  return copyUnit(unit, {
    provides: [...unit.provides.filter((own) => !provides.some((it) => sameName(it, own))), ...provides],
    requires: [
      ...replacing(unit.requires, requires),
      ...configures,
      ...listed("metaRequirements", "installer"),
    ],
    replaces: updated.filter(({ id }) => id !== unit.id),
    ...(updates && { updates }),
    artifacts: unit.artifacts.map((artifact) => ({ ...artifact, unpack: artifact.unpack || zipped })),
    details: adviseDetails(unit.details, section),
    unsupported,
  });
}

/** As in p2, advice takes the place of a computed requirement of the same name. It still wires the same way. */
function replacing(computed: readonly Requirement[], advice: readonly Requirement[]): Requirement[] {
  const rewired = advice.map((requirement) => {
    const replaced =
      requirement.necessity === "forbidden" ? undefined : computed.find((it) => sameName(it, requirement));
    return replaced ? { ...requirement, role: replaced.role, match: replaced.match } : requirement;
  });
  const isReplaced = (own: Requirement): boolean =>
    advice.some((it) => it.necessity !== "forbidden" && sameName(it, own));
  return [...computed.filter((own) => !isReplaced(own)), ...rewired];
}

function isRepeat(a: Requirement, b: Requirement): boolean {
  return (
    sameName(a, b) &&
    a.range.text === b.range.text &&
    a.greedy === b.greedy &&
    a.necessity === b.necessity &&
    !a.filter &&
    !b.filter
  );
}

function sameName(a: Requirement | Capability, b: Requirement | Capability): boolean {
  return a.namespace === b.namespace && a.name !== undefined && a.name === b.name;
}
