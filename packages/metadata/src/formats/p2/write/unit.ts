import { typeNamespace } from "../../../model/eclipse-names.ts";
import { exactly, parseRange } from "../../../model/range.ts";
import {
  type Capability,
  createRequirement,
  namespaces,
  type Requirement,
  type UnitTest,
} from "../../../model/requirement.ts";
import { isCategory, isFromManifest, type Patch, type Unit, unitMeets } from "../../../model/unit.ts";
import { parseVersion } from "../../../model/version.ts";
import type { Tag } from "../../../syntax/xml/document-writer.ts";
import { p2UnitNamespace } from "../query.ts";
import { capabilityTag } from "./capability.ts";
import { matchAttributes } from "./expression.ts";
import { Inexpressible, type Lose } from "./losses.ts";
import { requirementTag } from "./requirement.ts";
import { type Translations, writeTexts } from "./texts.ts";
import { installerTags } from "./touchpoint.ts";
import { filterTag, listTag, propertiesTag, rangeText, versionText } from "./values.ts";

const typePrefix = "org.eclipse.equinox.p2.type.";

/** A `<unit>`, as an index or a profile holds it. Throws `Inexpressible` if it cannot be written truly. */
export function unitTag(unit: Unit, lose: Lose, translations: Translations = new Map()): Tag {
  if (unit.unsupported.length > 0) throw new Inexpressible(unit.unsupported.join(" or "));
  const version = versionText(unit.version);
  const filter = filterTag(unit.filter, lose);
  if (filter === false) throw new Inexpressible("a filter on the release of Java");
  const { properties, languages, legal } = writeTexts(unit, translations);
  for (const [key, value] of Object.entries(unit.details.properties ?? {}))
    if (!key.startsWith("wadkit.")) properties.set(key, value);
  if (unit.kind === "awad") properties.set(`${typePrefix}group`, "true");
  if (unit.patch) properties.set(`${typePrefix}patch`, "true");

  const all = [...unit.requires.map((each) => sparingItself(each, unit)), ...sourceRequirement(unit)];
  const tags = (requirements: readonly Requirement[]): Tag[] => {
    const written = requirements.flatMap((each) => requirementTag(each, lose) ?? []);
    // What came from p2 goes back as it was, since even a repeat can sway p2's choice between providers.
    return unit.partial ? written : distinct(written);
  };
  const hosts = tags(all.filter(({ role }) => role === "configures"));
  const installers = tags(all.filter(({ role }) => role === "installer"));
  const requires = tags(all.filter(({ role }) => role !== "installer"));
  const update = updateTag(unit);
  const hasExpressions = [...installers, ...requires, update].some((tag) => tag?.attributes?.match);
  const provides = [...ownCapabilities(unit), ...unit.provides, ...languages];
  return {
    name: "unit",
    attributes: {
      id: unit.id,
      version,
      singleton: unit.singleton ? undefined : "false",
      generation: hasExpressions ? "2" : undefined,
    },
    content: [
      listTag("hostRequirements", hosts),
      ...(unit.patch ? patchTags(unit.patch, unit.requires, tags) : []),
      update,
      propertiesTag(properties),
      listTag("metaRequirements", installers),
      listTag("provides", distinct(provides.map((each) => capabilityTag(each, lose)))),
      listTag("requires", requires),
      filter,
      ...installerTags(unit),
      ...legal,
    ],
  };
}

/** What the model takes for granted. Without its type, no configuration unit would install a bundle. */
function ownCapabilities({ id, version, hidesId, partial, provides }: Unit): Capability[] {
  const has = (wanted: string): boolean => provides.some(({ namespace }) => namespace === wanted);
  const lacksType = !partial && has(namespaces.bundle) && !has(typeNamespace);
  return [
    ...(hidesId ? [] : [{ namespace: p2UnitNamespace, name: id, version }]),
    ...(lacksType ? [{ namespace: typeNamespace, name: "bundle", version: parseVersion("1.0.0") }] : []),
  ];
}

/** This is how an Eclipse that is set to install source finds it. */
function sourceRequirement(unit: Unit): Requirement[] {
  const isSource = unit.provides.some(
    ({ namespace, name }) => namespace === typeNamespace && name === "source",
  );
  if (!isFromManifest(unit) || isSource) return [];
  const filter = { op: "=", key: "org.eclipse.update.install.sources", value: "true" } as const;
  return [
    createRequirement({
      name: `${unit.id}.source`,
      range: exactly(unit.version),
      necessity: "wanted",
      filter,
    }),
  ];
}

/** Our conflicts are with other units, where p2 would hold one against the unit itself. */
function sparingItself(requirement: Requirement, unit: Unit): Requirement {
  if (requirement.necessity !== "forbidden" || unit.partial || !unitMeets(unit, requirement))
    return requirement;
  const other: UnitTest = {
    op: "!",
    operand: { op: "provides", namespace: namespaces.unit, name: unit.id, range: exactly(unit.version) },
  };
  return {
    ...requirement,
    where: requirement.where ? { op: "&", operands: [requirement.where, other] } : other,
  };
}

function updateTag(unit: Unit): Tag | undefined {
  const { id, version, replaces, updates = parseRange(`[0.0.0,${version.text})`) } = unit;
  if (isCategory(unit)) return undefined;
  if (replaces.length === 0)
    return { name: "update", attributes: { id, range: rangeText(updates), severity: "0" } };
  const operands = [{ id, range: updates }, ...replaces].map(
    ({ id: name, range }): UnitTest => ({ op: "provides", namespace: namespaces.unit, name, range }),
  );
  return { name: "update", attributes: { ...matchAttributes({ op: "|", operands }), severity: "0" } };
}

function patchTags(
  { scope, changes }: Patch,
  requires: readonly Requirement[],
  tags: (requirements: readonly Requirement[]) => Tag[],
): (Tag | undefined)[] {
  const holding = (name: string, requirement: Requirement | undefined): Tag | undefined =>
    requirement && { name, content: tags([requirement]) };
  // A patch lasts as long as what it patches, which it needs and never brings in.
  const lifeCycle = requires.findLast(
    ({ greedy, necessity, role }) => !greedy && necessity === "mandatory" && !role,
  );
  return [
    {
      name: "patchScope",
      content: scope.map((one) => ({ name: "scope", content: [listTag("requires", tags(one))] })),
    },
    {
      name: "changes",
      content: changes.map(({ from, to }) => ({
        name: "change",
        content: [holding("from", from), holding("to", to)],
      })),
    },
    holding("lifeCycle", lifeCycle),
  ];
}

function distinct(tags: readonly Tag[]): Tag[] {
  return [...new Map(tags.map((tag) => [JSON.stringify(tag), tag])).values()];
}
