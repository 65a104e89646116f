import { locating } from "../../base/error.ts";
import type { Heading } from "../../model/pointer.ts";
import { parseRange } from "../../model/range.ts";
import { createUnit, type Unit } from "../../model/unit.ts";
import type { Instruction, Prose, UnitDetails } from "../../model/unit-details.ts";
import type { Tag } from "../../syntax/xml/document-writer.ts";
import { artifactDefaults, readArtifacts, writeArtifact } from "./artifacts.ts";
import {
  plainText,
  readCategories,
  readLink,
  relationOf,
  urn,
  writeChannels,
  writeHeading,
  writeLink,
} from "./atom.ts";
import { isOwnBundle, readCapabilities, readVersion, writeCapabilities } from "./capabilities.ts";
import {
  attribute,
  type Cursor,
  children,
  compact,
  flag,
  link,
  placeOf,
  required,
  single,
  tagged,
  text,
} from "./cursor.ts";
import { readPlatformAttributes, writePlatformAttributes } from "./platform-attributes.ts";
import { readPatch, readRequirements, writePatch, writeRequirement } from "./requirements.ts";
import { type Linker, tag, unless } from "./tag.ts";
import { isWhereGuard, writeWhereGuard } from "./unit-tests.ts";

/** An entry's own elements, and what it takes from its feed where it says nothing itself. */
export interface Entry {
  readonly parts: readonly Cursor[];
  readonly heading: Heading;
  readonly channels: readonly string[];
  readonly rights: Cursor | undefined;
}

/** The unit that an entry describes, given its `<u:wad>` or `<u:awad>`. */
export function readEntry(entry: Entry, payload: Cursor): Unit {
  const origin = placeOf(payload);
  return locating(origin, () => {
    const kind = payload.tag === "u:wad" ? "wad" : "awad";
    const identity = {
      id: required(payload, "id"),
      version: readVersion(payload, required(payload, "version")),
    };
    const parts = children(payload);
    const patch = single(parts, "u:patch");
    const updates = attribute(payload, "x:updates");
    return createUnit({
      kind,
      ...identity,
      singleton: flag(payload, "singleton"),
      filter: readPlatformAttributes(payload),
      channels: entry.channels,
      provides: readCapabilities(parts, identity, flag(payload, "bundle") ?? kind === "wad"),
      requires: readRequirements(parts),
      replaces: tagged(parts, "u:replaces").map((part) => ({
        id: required(part, "id"),
        range: locating(placeOf(part), () => parseRange(attribute(part, "version") ?? "")),
      })),
      patch: patch && readPatch(patch),
      updates: updates === undefined ? undefined : locating(placeOf(payload), () => parseRange(updates)),
      hidesId: flag(payload, "x:hides-id"),
      partial: flag(payload, "x:partial"),
      unsupported: tagged(parts, "u:unsupported")
        .filter((part) => !isWhereGuard(part))
        .map((part) => text(part) ?? "an unnamed construct"),
      artifacts: readArtifacts(entry.parts, artifactDefaults(kind, flag(payload, "unpack") ?? false)),
      details: readDetails(entry, payload, parts),
      origin,
    });
  });
}

export function readDetails(entry: Entry, payload: Cursor, parts: readonly Cursor[]): UnitDetails {
  return compact({ ...readDescription(entry), ...readInstalling(payload, parts) });
}

function readDescription({ parts, heading, rights }: Entry): UnitDetails {
  const notes = single(parts, "u:release-notes");
  return {
    name: heading.title,
    vendor: heading.author,
    updated: heading.updated,
    description: prose(
      tagged(parts, "summary")[0],
      readLink(parts, "describedby") ?? readLink(parts, "alternate"),
    ),
    copyright: prose(rights, readLink(parts, "copyright")),
    licenses: readLicenses(parts),
    releaseNotes: notes && prose(notes, link(notes, "href")),
    categories: readCategories(parts).categories,
    self: readLink(parts, "self"),
    current: readLink(parts, "current"),
  };
}

export function readLicenses(parts: readonly Cursor[]): Prose[] {
  return parts
    .filter((part) => part.tag === "u:license" || relationOf(part) === "license")
    .map((part) => prose(part.tag === "link" ? undefined : part, link(part, "href")) ?? {});
}

function prose(words: Cursor | undefined, url: string | undefined): Prose | undefined {
  const text = words && plainText(words);
  return text === undefined && url === undefined ? undefined : compact({ text, url });
}

export function readInstalling(payload: Cursor, parts: readonly Cursor[]): UnitDetails {
  return {
    properties: readProperties(parts),
    touchpoint: attribute(payload, "touchpoint"),
    instructions: tagged(parts, "u:instructions").map((part) =>
      compact<Instruction>({
        phase: required(part, "phase"),
        actions: text(part) ?? "",
        imports: attribute(part, "imports"),
      }),
    ),
  };
}

export function readProperties(parts: readonly Cursor[]): Record<string, string> | undefined {
  const pairs = tagged(parts, "u:property").map((part) => [
    required(part, "name"),
    attribute(part, "value") ?? "",
  ]);
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

export function writeProperties(properties: Readonly<Record<string, string>> = {}): Tag[] {
  return Object.keys(properties)
    .sort()
    .map((name) => tag("u:property", { name, value: properties[name] }));
}

export function writeEntry(unit: Unit, linker: Linker): Tag {
  const { id, version, details, artifacts } = unit;
  const { description, copyright, releaseNotes } = details;
  const defaults = artifactDefaults(unit.kind, artifacts[0]?.unpack ?? false);
  const words = (name: string, prose: Prose | undefined): Tag | undefined =>
    prose?.text === undefined ? undefined : tag(name, {}, prose.text);
  const linked = (name: string, { text, url }: Prose): Tag => tag(name, { href: linker(url) }, text);
  const heading = {
    id: urn("wad", id, version.text),
    title: details.name,
    updated: details.updated,
    author: details.vendor,
  };
  return tag("entry", {}, [
    ...writeHeading(heading, id),
    words("rights", copyright),
    words("summary", description),
    ...writeChannels(unit.channels),
    ...(details.categories ?? []).map((term) => tag("category", { term })),
    writeLink("self", details.self, linker),
    writeLink("current", details.current, linker),
    writeLink("describedby", description?.url, linker),
    writeLink("copyright", copyright?.url, linker),
    ...(details.licenses ?? []).map((license) =>
      license.text === undefined && license.url
        ? writeLink("license", license.url, linker)
        : linked("u:license", license),
    ),
    releaseNotes && linked("u:release-notes", releaseNotes),
    ...artifacts.map((artifact) => writeArtifact(artifact, defaults, linker)),
    tag("content", { type: "application/xml" }, [writePayload(unit, defaults.unpack, linker)]),
  ]);
}

function writePayload(unit: Unit, unpack: boolean, linker: Linker): Tag {
  const { kind, details } = unit;
  const attributes = {
    id: unit.id,
    version: unit.version.text,
    scheme: unless("osgi", unit.version.scheme),
    singleton: unless(true, unit.singleton),
    bundle: unless(
      true,
      kind === "awad" || unit.provides.some((capability) => isOwnBundle(capability, unit)),
    ),
    unpack: unit.artifacts.length > 0 ? String(unpack) : undefined,
    ...writePlatformAttributes(unit.filter),
    touchpoint: details.touchpoint,
    "x:updates": unit.updates?.text,
    "x:hides-id": unless(false, unit.hidesId ?? false),
    "x:partial": unless(false, unit.partial ?? false),
  };
  return tag(`u:${kind}`, attributes, [
    ...unit.requires.map((requirement) => writeRequirement(requirement, linker)),
    ...writeCapabilities(unit),
    ...unit.replaces.map(({ id, range }) => tag("u:replaces", { id, version: unless("", range.text) })),
    unit.patch && writePatch(unit.patch, linker),
    ...unit.unsupported.map((construct) => tag("u:unsupported", {}, construct)),
    writeWhereGuard(unit),
    ...writeProperties(details.properties),
    ...(details.instructions ?? []).map(({ phase, imports, actions }) =>
      tag("u:instructions", { phase, imports }, actions),
    ),
  ]);
}
