import { appliesTo, compareVersions, inRange, type Unit, unitLabel } from "@wadkit/metadata";
import { categoriesOf, type Plan } from "@wadkit/solver";
import type { Listing, Row } from "../protocol.ts";
import type { Loaded } from "./load.ts";

const longestSummary = 160;

/** The rows of the three lists. `check` is the plan for updating everything. */
export function listingOf({ units, installed }: Loaded, check: Plan, channel: string | undefined): Listing {
  const offered = units.filter(
    ({ channels, filter }) =>
      (channel === undefined || channels.length === 0 || channels.includes(channel)) &&
      appliesTo(filter, check.platform),
  );
  const rootLabels = installed.roots && new Set(installed.roots.map(({ unit }) => unit));
  const isRoot = (unit: Unit): boolean => rootLabels?.has(unitLabel(unit)) ?? true;
  const headings = new Map<string, string[]>();
  for (const { name, units: members } of categoriesOf(offered))
    for (const { id } of members) headings.set(id, [...(headings.get(id) ?? []), name]);
  const sorted = (rows: Row[]): Row[] =>
    inOrder(rows.map((row) => ({ ...row, categories: headings.get(row.id) ?? [] })));
  const installedIds = new Set(installed.units.map(({ id }) => id));
  const available = [...newestById(offered).values()].filter(({ id }) => !installedIds.has(id));
  return {
    updates: sorted(updateRows(installed.units.filter(isRoot), offered, check)),
    available: sorted(available.filter((unit) => !isCategory(unit)).map(rowOf)),
    installed: sorted(installed.units.map((unit) => ({ ...rowOf(unit), isFeature: isRoot(unit) }))),
  };
}

function updateRows(roots: readonly Unit[], offered: readonly Unit[], check: Plan): Row[] {
  const final = new Set(check.units);
  const planned = newestById(offered.filter((unit) => final.has(unitLabel(unit))));
  const renamers = [...planned.values()].filter(({ replaces }) => replaces.length > 0);
  const newest = newestById(offered);
  const held = new Map(check.held.map((each) => [each.id, each]));
  return [...newestById(roots).values()].flatMap((root) => {
    const { id, version } = root;
    const successor = renamers.find(
      (unit) => unit.id !== id && unit.replaces.some((old) => old.id === id && inRange(version, old.range)),
    );
    // An update that is wholly held back is listed too, so that the user can see what it would take.
    const newer = [planned.get(id), newest.get(id)].find(
      (unit) => unit && compareVersions(unit.version, version) > 0,
    );
    const target = successor ?? newer;
    return target ? [{ ...rowOf(target), id, from: version.text, held: held.get(id) }] : [];
  });
}

function newestById(units: readonly Unit[]): Map<string, Unit> {
  const newest = new Map<string, Unit>();
  for (const unit of units) {
    const known = newest.get(unit.id);
    if (!known || compareVersions(unit.version, known.version) > 0) newest.set(unit.id, unit);
  }
  return newest;
}

/** p2 makes a unit of each heading in its own dialog. Nobody means to install one. */
function isCategory({ details }: Unit): boolean {
  return details.properties?.["org.eclipse.equinox.p2.type.category"] === "true";
}

function rowOf(unit: Unit): Row {
  const { name, description, categories = [] } = unit.details;
  const text = description?.text ?? "";
  return {
    id: unit.id,
    unit: unitLabel(unit),
    name: name || unit.id,
    version: unit.version.text,
    summary: text.length > longestSummary ? `${text.slice(0, longestSummary).trimEnd()}…` : text,
    tags: [...new Set([...categories, ...(unit.channels.includes("stable") ? [] : unit.channels)])],
    categories,
    isFeature: unit.kind === "awad" || categories.length > 0,
  };
}

function inOrder(rows: Row[]): Row[] {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return rows.sort(
    (a, b) => Number(b.isFeature) - Number(a.isFeature) || compare(a.name, b.name) || compare(a.unit, b.unit),
  );
}
