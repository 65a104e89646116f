// Documents that a publisher composes from what exists already: an awad of units, and a cwad of documents.

import { WadkitError, type Warning } from "../base/error.ts";
import { isLocal, withoutCredentials } from "../base/urls.ts";
import { readBundle } from "../formats/jars/read-bundles.ts";
import { isUnpacked } from "../formats/jars/scan.ts";
import { cwadName } from "../formats/update-xml/file-names.ts";
import type { UpdateDocument } from "../formats/update-xml/read.ts";
import { writeCwad, writeUnit } from "../formats/update-xml/write.ts";
import type { Disk } from "../io/disk.ts";
import type { NodeLoadOptions } from "../load/load-options.ts";
import { type LocalHost, loadLocal, toUrl } from "../load/local.ts";
import type { Pointer } from "../model/pointer.ts";
import { copyUnit, type Unit } from "../model/unit.ts";
import { groupUnits } from "./group.ts";
import { pointerTo } from "./pointers.ts";
import type { Composed } from "./write-site.ts";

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
  host: LocalHost,
  label: string,
  members: readonly string[],
  options: GroupOptions = {},
): Promise<Composed> {
  const { disk } = host;
  const { repositories = [], optional = [], title: name, channel, out } = options;
  const needed = [...members, ...optional].map((member) => member.split("/")[0]);
  const loaded =
    repositories.length > 0 ? await loadLocal(host, repositories, { ...options, needed }) : undefined;
  const resolved = (all: readonly string[]): Promise<(string | Unit)[]> =>
    Promise.all(all.map((member) => readMember(host, member, options)));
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
    disk,
    writeUnit(copyUnit(awad, { details: { ...awad.details, updated } })),
    out,
    loaded?.warnings ?? [],
  );
}

/** A cwad that points at other documents or repositories, each given by path or URL. */
export async function collectDocument(
  host: LocalHost,
  locations: readonly string[],
  options: CollectOptions = {},
): Promise<Composed> {
  const { disk } = host;
  const { title, out } = options;
  const warnings: Warning[] = [];
  const pointers = new Map<string, Pointer>();
  for (const location of locations) {
    const pointer = await pointerFor(host, location, options, warnings);
    pointers.set(pointer.url, pointer);
  }
  const isPlaceKnown =
    out !== undefined || !locations.some((location) => disk.isAbsolute(location) || isLocal(location));
  const relativeTo = isPlaceKnown ? disk.toUrl(out ?? cwadName) : undefined;
  // A shell pattern such as *.XML takes in the cwad itself from the second run on.
  if (out !== undefined) pointers.delete(disk.toUrl(out));
  return deliver(disk, writeCwad({ title, pointers: [...pointers.values()] }, { relativeTo }), out, warnings);
}

async function pointerFor(
  host: LocalHost,
  location: string,
  options: CollectOptions,
  warnings: Warning[],
): Promise<Pointer> {
  const { disk } = host;
  const url = withoutCredentials(toUrl(disk, location));
  const channels = options.channel ? [options.channel] : [];
  if (options.lists === false) return { url, channels };
  const documents: UpdateDocument[] = [];
  const onDocument = (document: UpdateDocument): unknown => documents.push(document);
  const loaded = await loadLocal(host, [location], { ...options, followHints: false, onDocument });
  warnings.push(...loaded.warnings);
  const folder = url.replace(/\/?$/, "/");
  const own = documents.at(0);
  const target = own?.url === folder + cwadName ? own.url : url;
  const title = own?.kind === "entry" ? own.units[0]?.details.name : own?.title;
  return pointerTo({ url: target, title, channels }, { units: loaded.units, open: false });
}

async function readMember(host: LocalHost, member: string, options: GroupOptions): Promise<string | Unit> {
  const { disk } = host;
  if (/\.jar$/i.test(member) ? disk.kindAt(member) : await isUnpacked(disk, member))
    return readBundle(disk, member, options);
  if (!/\.xml$/i.test(member) || !disk.kindAt(member)) return member;
  const { units } = await loadLocal(host, [member], { ...options, followHints: false });
  if (units.length === 1) return units[0];
  throw new WadkitError("usage", `a member must be one unit, and this has ${units.length}`, {
    url: toUrl(disk, member),
  });
}

async function deliver(
  disk: Disk,
  text: string,
  out: string | undefined,
  warnings: readonly Warning[],
): Promise<Composed> {
  if (out !== undefined) await disk.replace(disk.resolve(out), text);
  return { text, warnings };
}
