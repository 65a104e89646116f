import {
  formatFilter,
  formatLocation,
  namespaces,
  type Prose,
  type Requirement,
  type Unit,
} from "@wadkit/metadata";
import { isIdNamespace } from "@wadkit/metadata/internal";
import { withoutQualifiers } from "@wadkit/solver";
import type { Line } from "../terminal/output.ts";
import { formatBytes } from "../terminal/quantities.ts";
import { formatTable } from "../terminal/table.ts";
import { clipped, width } from "./plan-parts.ts";

/** What `wad list` says of a unit. */
export interface UnitSummary {
  readonly id: string;
  readonly version: string;
  readonly kind: Unit["kind"];
  readonly name: string | undefined;
  readonly channels: readonly string[];
  readonly filter: string | undefined;
}

export function summaryOf({ id, version, kind, details, channels, filter }: Unit): UnitSummary {
  return {
    id,
    version: version.text,
    kind,
    name: details.name,
    channels,
    filter: filter && formatFilter(filter),
  };
}

export function listLines(units: readonly UnitSummary[]): Line[] {
  const rows = units.map(({ id, version, kind, name, channels, filter }) => {
    const remarks = [channels.length > 0 && `in ${channels.join(", ")}`, filter && `for ${filter}`].filter(
      Boolean,
    );
    return [id, version, kind, [name !== id && name, ...remarks].filter(Boolean).join("  ")];
  });
  return formatTable(rows);
}

/** What a search found, each with the id to install it by. */
export function matchLines(units: readonly Unit[], most: number): Line[] {
  const rows = units
    .slice(0, most)
    .map(({ id, version, details: { name = id } }) => [
      id,
      withoutQualifiers([version.text])[0],
      name === id ? "" : name,
    ]);
  const rest =
    units.length > most
      ? [{ text: `and ${units.length - most} more, which --all lists`, colour: "dim" } as const]
      : [];
  return [...formatTable(rows).map((line) => clipped(line, width)), ...rest];
}

/** What `wad show --json` says of a unit. */
export function descriptionOf(unit: Unit): object {
  const { singleton, artifacts, details, origin } = unit;
  const requires = unit.requires.map(({ range, match, filter, ...rest }) => ({
    ...rest,
    range: range.text,
    match: match && formatFilter(match),
    filter: filter && formatFilter(filter),
  }));
  const provides = unit.provides.map(({ namespace, name, version, uses }) => ({
    namespace,
    name,
    version: version.text,
    uses,
  }));
  return { ...summaryOf(unit), singleton, ...details, artifacts, requires, provides, origin };
}

export function unitLines(unit: Unit, otherVersions: readonly string[]): Line[] {
  const { details } = unit;
  const fields = [
    ["Name", details.name],
    ["Vendor", details.vendor],
    ["Updated", details.updated],
    ["Channels", unit.channels.join(", ")],
    ["Categories", details.categories?.join(", ")],
    ["Only for", unit.filter && formatFilter(unit.filter)],
    ["Other versions", otherVersions.join(", ")],
    ...unit.artifacts.map(({ url, size, unpack }) => [
      "Artifact",
      [url, size && formatBytes(size), unpack && "unpacked"].filter(Boolean).join(", "),
    ]),
    ["Updates at", details.current],
    ["Read from", unit.origin && formatLocation(unit.origin)],
  ].flatMap(([label, value]) => (value ? [[`  ${label}`, value]] : []));
  const exports = unit.provides.filter(({ namespace }) => namespace === namespaces.package);
  return [
    {
      text: `${unit.id} ${unit.version.text} (${unit.kind}${unit.singleton ? "" : ", not a singleton"})`,
      colour: "bold",
    },
    ...formatTable(fields),
    ...section("Description", proseLines(details.description)),
    ...section("Release notes", proseLines(details.releaseNotes)),
    ...section("Requirements", unit.requires.map(requirementLine)),
    ...section(
      "Exports",
      exports.map(({ name, version }) => `${name} ${version.text}`),
    ),
    ...section("Cannot be evaluated", unit.unsupported),
    ...section("Copyright", proseLines(details.copyright)),
    ...section("Licence", (details.licenses ?? []).flatMap(proseLines)),
  ];
}

function section(title: string, lines: readonly string[]): Line[] {
  return lines.length > 0
    ? ["", { text: `${title}:`, colour: "bold" }, ...lines.map((line) => `  ${line}`.trimEnd())]
    : [];
}

function proseLines(prose: Prose | undefined): string[] {
  return [...(prose?.text?.split(/\r?\n/) ?? []), ...(prose?.url ? [prose.url] : [])];
}

function requirementLine({ namespace, name, range, match, filter, necessity, role }: Requirement): string {
  const isId = isIdNamespace(namespace);
  const remarks = [
    necessity !== "mandatory" && necessity,
    role,
    filter && `for ${formatFilter(filter)}`,
  ].filter(Boolean);
  const words = [!isId && namespace, name, range.text, match && formatFilter(match)];
  return [words.filter(Boolean).join(" "), remarks.join(", ")].filter(Boolean).join("  ");
}
