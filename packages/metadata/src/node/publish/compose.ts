// Documents that a publisher composes from what exists already: an awad of units, and a cwad of documents.
import { stat } from "node:fs/promises";
import { isAbsolute, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { WadkitError, type Warning } from "../../error.ts";
import { isLocal, withoutCredentials } from "../../load/urls.ts";
import { copyUnit, type Unit } from "../../model/unit.ts";
import { groupUnits } from "../../publish/group.ts";
import { pointerTo } from "../../publish/pointers.ts";
import { cwadName } from "../../publish/stamp.ts";
import type { Pointer } from "../../update-xml/pointer.ts";
import type { UpdateDocument } from "../../update-xml/read.ts";
import { writeCwad, writeUnit } from "../../update-xml/write.ts";
import { replaceFile } from "../files.ts";
import { loadRepositories, type NodeLoadOptions, toUrl } from "../load.ts";
import type { Composed } from "./publish-folder.ts";
import { readBundle } from "./read-bundles.ts";
import { isUnpacked } from "./scan.ts";

/** What an awad or a cwad is to say of itself, and where it goes. */
export interface ComposeOptions extends Omit<NodeLoadOptions, "needed" | "installed" | "platform"> {
  readonly title?: string;
  readonly channel?: string;
  /** The file to write, in one step. Links are relative to it. */
  readonly out?: string;
}

/** How to make an awad. */
export interface GroupOptions extends ComposeOptions {
  /** Members that are only offered. */
  readonly optional?: readonly string[];
  /** Repositories that must have the members. With these, a bare `ID` stands for its newest version. */
  readonly repositories?: readonly string[];
}

/** How to make a cwad. */
export interface CollectOptions extends ComposeOptions {
  /** With `false`, the documents are not read, and clients always fetch them. That suits sites that gain ids. */
  readonly lists?: boolean;
}

/** The UPDATE.XML of the awad `ID/VERSION`. A member is `ID/VERSION`, or the path of a bundle or of its UPDATE.XML. */
export async function groupDocument(
  label: string,
  members: readonly string[],
  options: GroupOptions = {},
): Promise<Composed> {
  const { repositories = [], optional = [], title: name, channel, out } = options;
  const needed = [...members, ...optional].map((member) => member.split("/")[0]);
  const loaded =
    repositories.length > 0 ? await loadRepositories(repositories, { ...options, needed }) : undefined;
  const resolved = (all: readonly string[]): Promise<(string | Unit)[]> =>
    Promise.all(all.map((member) => readMember(member, options)));
  const awad = groupUnits({
    label,
    members: await resolved(members),
    optional: await resolved(optional),
    available: loaded?.units,
    name,
    channel,
  });
  const updated = new Date().toISOString().replace(/\.\d+Z$/, "Z");
  return deliver(
    writeUnit(copyUnit(awad, { details: { ...awad.details, updated } })),
    out,
    loaded?.warnings ?? [],
  );
}

/** A cwad that points at other documents or repositories, each given by path or URL. */
export async function collectDocument(
  locations: readonly string[],
  options: CollectOptions = {},
): Promise<Composed> {
  const { title, out } = options;
  const warnings: Warning[] = [];
  const pointers = new Map<string, Pointer>();
  for (const location of locations) {
    const pointer = await pointerFor(location, options, warnings);
    pointers.set(pointer.url, pointer);
  }
  const isPlaceKnown =
    out !== undefined || !locations.some((location) => isAbsolute(location) || isLocal(location));
  const relativeTo = isPlaceKnown ? pathToFileURL(out ?? cwadName).href : undefined;
  // A shell pattern such as *.XML takes in the cwad itself from the second run on.
  if (out !== undefined) pointers.delete(pathToFileURL(out).href);
  return deliver(writeCwad({ title, pointers: [...pointers.values()] }, { relativeTo }), out, warnings);
}

async function pointerFor(location: string, options: CollectOptions, warnings: Warning[]): Promise<Pointer> {
  const url = withoutCredentials(toUrl(location));
  const channels = options.channel ? [options.channel] : [];
  if (options.lists === false) return { url, channels };
  const documents: UpdateDocument[] = [];
  const onDocument = (document: UpdateDocument): unknown => documents.push(document);
  const loaded = await loadRepositories([location], { ...options, followHints: false, onDocument });
  warnings.push(...loaded.warnings);
  const folder = url.replace(/\/?$/, "/");
  const own = documents.at(0);
  const target = own?.url === folder + cwadName ? own.url : url;
  const title = own?.kind === "entry" ? own.units[0]?.details.name : own?.title;
  return pointerTo({ url: target, title, channels }, { units: loaded.units, open: false });
}

async function readMember(member: string, options: GroupOptions): Promise<string | Unit> {
  if (/\.jar$/i.test(member) ? await stat(member).catch(() => false) : await isUnpacked(member))
    return readBundle(member, options);
  if (!/\.xml$/i.test(member) || !(await stat(member).catch(() => false))) return member;
  const { units } = await loadRepositories([member], { ...options, followHints: false });
  if (units.length === 1) return units[0];
  throw new WadkitError("usage", `a member must be one unit, and this has ${units.length}`, {
    url: toUrl(member),
  });
}

async function deliver(
  text: string,
  out: string | undefined,
  warnings: readonly Warning[],
): Promise<Composed> {
  if (out !== undefined) await replaceFile(resolve(out), text);
  return { text, warnings };
}
