import { compareUnits, copyUnit, parseVersion, type Unit, unitLabel } from "@wadkit/metadata";
import { groupBy, isInChannel, mergedChannels } from "@wadkit/metadata/internal";
import { createPlanner, requestedIds } from "@wadkit/solver";
import { load } from "../inputs/load.ts";
import type { SourceOptions } from "../options/source-options.ts";
import { print, printJson, printWarnings } from "../terminal/output.ts";
import { descriptionOf, listLines, summaryOf, unitLines } from "../views/unit-view.ts";

interface BrowseOptions extends SourceOptions {
  readonly channel?: string;
  readonly nl?: string;
  readonly awads?: boolean;
  readonly json?: boolean;
}

export async function list(text: string | undefined, options: BrowseOptions): Promise<void> {
  const { units, warnings } = await load(options, { locale: options.nl, followHints: false });
  const sought = text?.toLowerCase() ?? "";
  const found = offered(units, options)
    .filter(({ kind }) => kind === "awad" || !options.awads)
    .map(summaryOf)
    .filter(({ id, name }) => `${id}\n${name ?? ""}`.toLowerCase().includes(sought));
  if (options.json) return printJson({ format: 1, units: found, warnings });
  printWarnings(warnings);
  print(found.length > 0 ? listLines(found) : "No units.");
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
