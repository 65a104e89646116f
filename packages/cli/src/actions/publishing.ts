import { unitLabel, WadkitError } from "@wadkit/metadata";
import {
  type CollectOptions,
  type Composed,
  type ComposeOptions,
  type ConvertOptions,
  collectDocument,
  convertRepository,
  type DeriveOptions,
  deriveDocument,
  type GroupOptions,
  groupDocument,
  type Publication,
  type PublishOptions,
  publishFolder,
} from "@wadkit/metadata/node";
import { loadOptionsOf } from "../inputs/load-options.ts";
import type { SourceOptions } from "../options/source-options.ts";
import { print, printJson, printWarnings } from "../terminal/output.ts";
import { startProgress } from "../terminal/progress.ts";
import { counted } from "../terminal/quantities.ts";

interface OutputOptions {
  readonly json?: boolean;
}

/** A library function's options, with those of loading as the command line gives them. */
type Fetching<Options> = Omit<Options, keyof SourceOptions> & SourceOptions;

export async function derive(path: string, options: DeriveOptions): Promise<void> {
  printDocument(await deriveDocument(path, options));
}

export async function publish(folder: string, options: PublishOptions & OutputOptions): Promise<void> {
  const progress = startProgress(`Publishing ${folder}`);
  report("Published", await publishFolder(folder, options).finally(progress.end), options);
}

export async function group(
  label: string,
  members: readonly string[],
  options: Fetching<GroupOptions>,
): Promise<void> {
  printDocument(
    await groupDocument(label, members, { ...loading(options, options.repo), repositories: options.repo }),
    options.out,
  );
}

export async function collect(
  locations: readonly string[],
  options: Fetching<CollectOptions>,
): Promise<void> {
  const given = [...locations, ...(options.add ?? [])];
  if (given.length === 0 && !options.drop) throw new WadkitError("usage", "name a location to collect");
  printDocument(await collectDocument(locations, loading(options, given)), options.out);
}

export async function convert(
  location: string,
  folder: string,
  options: Fetching<ConvertOptions> & OutputOptions,
): Promise<void> {
  const progress = startProgress(`Converting into ${folder}`);
  report(
    "Converted",
    await convertRepository(location, folder, loading(options, [location])).finally(progress.end),
    options,
  );
}

function loading(options: Fetching<ComposeOptions>, repo: readonly string[] | undefined): ComposeOptions {
  return { ...options, cache: undefined, ...loadOptionsOf({ ...options, repo }) };
}

function printDocument({ text, warnings }: Composed, out?: string): void {
  printWarnings(warnings);
  // A terminal must not obey the characters that reorder text, and in XML a reference means the same.
  const escaped = text.replace(/\p{Bidi_Control}/gu, (character) => `&#${character.charCodeAt(0)};`);
  print(out === undefined ? escaped.trimEnd() : `Wrote ${out}.`);
}

function report(
  verb: string,
  { units, written, removed, warnings }: Publication,
  { json }: OutputOptions,
): void {
  printWarnings(warnings);
  if (json) {
    printJson({ format: 1, status: "ok", units: units.map(unitLabel).sort(), written, removed, warnings });
    return;
  }
  const skipped = warnings.filter(({ code }) => code === "skipped").length;
  const changes = [
    written.length + removed.length === 0 ? "nothing changed" : `${counted(written.length, "file")} written`,
    ...(removed.length > 0 ? [`${removed.length} removed`] : []),
    ...(skipped > 0 ? [`${skipped} skipped`] : []),
  ];
  print(`${verb} ${counted(units.length, "unit")}: ${changes.join(", ")}.`);
}
