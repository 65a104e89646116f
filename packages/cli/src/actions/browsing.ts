import {
  appliesTo,
  compareUnits,
  copyUnit,
  parseVersion,
  type Unit,
  unitLabel,
  WadkitError,
  type Warning,
} from "@wadkit/metadata";
import { groupBy, isInChannel, mergedChannels, quote } from "@wadkit/metadata/internal";
import {
  type Category,
  categoriesOf,
  createPlanner,
  rankByWords,
  requestedIds,
  searchUnits,
  unitsProviding,
  unitsRequiring,
} from "@wadkit/solver";
import { load, loadInstalled } from "../inputs/load.ts";
import type { SourceOptions } from "../options/source-options.ts";
import { print, printJson, printWarnings } from "../terminal/output.ts";
import { counted } from "../terminal/quantities.ts";
import { formatTable } from "../terminal/table.ts";
import {
  descriptionOf,
  listLines,
  matchLines,
  summaryOf,
  type UnitSummary,
  unitLines,
} from "../views/unit-view.ts";

interface BrowseOptions extends SourceOptions {
  readonly channel?: string;
  readonly nl?: string;
  readonly awads?: boolean;
  readonly json?: boolean;
}

interface ListOptions extends BrowseOptions {
  readonly categories?: boolean;
  readonly category?: string;
  readonly provides?: string;
  readonly requires?: string;
  readonly installed?: string;
  readonly all?: boolean;
}

const mostMatches = 20;

export async function search(
  words: string,
  options: BrowseOptions & { readonly all?: boolean },
): Promise<void> {
  const { units, warnings } = await load(options, { locale: options.nl, followHints: false });
  const found = searchUnits(offered(units, options), words);
  process.exitCode = found.length > 0 ? 0 : 1;
  if (options.json) return printJson({ format: 1, units: found.map(summaryOf), warnings });
  printWarnings(warnings);
  print(
    found.length > 0
      ? matchLines(found, options.all ? found.length : mostMatches)
      : `Nothing matches ${words}.`,
  );
}

export async function list(pattern: string | undefined, options: ListOptions): Promise<void> {
  const { units: all, roots, warnings } = await listed(options);
  const categories = options.categories || options.category !== undefined ? categoriesOf(all) : [];
  if (!options.json) printWarnings(warnings);
  if (options.categories) {
    if (options.json)
      return printJson({
        format: 1,
        categories: categories.map(({ name, units }) => ({ name, units: units.map(unitLabel) })),
        warnings,
      });
    return print(
      categories.length > 0
        ? formatTable(
            categories.map(({ name, units }) => [name, counted(units.length, "unit")]),
            [1],
          )
        : "No categories.",
    );
  }
  const { category, provides, requires } = options;
  const choices = [
    category !== undefined && categoryNamed(categories, category).units,
    provides !== undefined && unitsProviding(all, provides),
    requires !== undefined && unitsRequiring(all, requires),
  ].flatMap((units) => (units ? [new Set(units)] : []));
  const isAsked = (unit: Unit): boolean =>
    choices.every((units) => units.has(unit)) && (unit.kind === "awad" || !options.awads);
  const onlyRoots = roots && !options.all && choices.length === 0 && pattern === undefined;
  const found = all
    .filter((unit) => isAsked(unit) && (!onlyRoots || roots.has(unitLabel(unit))))
    .map(summaryOf)
    .filter(matcherOf(pattern ?? ""));
  if (options.json) return printJson({ format: 1, units: found, warnings });
  print(found.length > 0 ? listLines(found) : "No units.");
}

async function listed(
  options: ListOptions,
): Promise<{ units: Unit[]; roots?: Set<string>; warnings: readonly Warning[] }> {
  if (options.installed === undefined) {
    const { units, warnings } = await load(options, { locale: options.nl, followHints: false });
    return { units: offered(units, options), warnings };
  }
  const { installed, warnings } = await loadInstalled(options.installed, options);
  return {
    units: offered(installed.units, {}),
    roots: installed.roots && new Set(installed.roots.map(({ unit }) => unit)),
    warnings,
  };
}

function categoryNamed(categories: readonly Category[], written: string): Category {
  const [best] = rankByWords(
    categories.map((category) => ({ category, id: category.name, name: category.name })),
    written,
  );
  const found = categories.find(({ name }) => name === written) ?? best?.category;
  if (found) return found;
  throw new WadkitError("usage", `there is no category ${quote(written)}; --categories lists them`);
}

function matcherOf(pattern: string): (unit: UnitSummary) => boolean {
  const sought = pattern.toLowerCase();
  if (!sought.includes("*")) return ({ id, name }) => `${id}\n${name ?? ""}`.toLowerCase().includes(sought);
  const test = { op: "*", key: "text", parts: sought.split("*") } as const;
  return ({ id, name = "" }) => [id, name].some((text) => appliesTo(test, { text: text.toLowerCase() }));
}

export async function show(target: string, options: BrowseOptions): Promise<void> {
  const ids = requestedIds({ install: [target] });
  const { units, warnings } = await load(options, { needed: ids, locale: options.nl, followHints: false });
  const versions = offered(
    units.filter(({ id }) => ids.includes(id)),
    options,
  );
  const isMeant = ({ id, version }: Unit): boolean =>
    id === target || version.text === parseVersion(target.slice(id.length + 1), version.scheme).text;
  const unit = versions.findLast(isMeant);
  if (!options.json) printWarnings(warnings);
  if (!unit) {
    // The planner knows best how to say that something is not there.
    const { problems } = await createPlanner({ units, platform: {} }).plan({
      install: [target],
      channel: options.channel,
    });
    const { message } = problems[0];
    process.exitCode = 1;
    return options.json
      ? printJson({ format: 1, status: "absent", message, warnings })
      : print(message, process.stderr);
  }
  const others = versions.filter((other) => other !== unit).map(({ version }) => version.text);
  if (options.json)
    printJson({ format: 1, status: "ok", unit: descriptionOf(unit), otherVersions: others, warnings });
  else print(unitLines(unit, others));
}

/** Each unit once, in order, with the channels of all its copies. */
function offered(units: readonly Unit[], { channel }: BrowseOptions): Unit[] {
  return [...groupBy(units, unitLabel).values()]
    .map((copies) =>
      copies.length > 1 ? copyUnit(copies[0], { channels: mergedChannels(copies) }) : copies[0],
    )
    .filter(({ channels }) => isInChannel(channels, channel))
    .sort(compareUnits);
}
