import { type Location, locating, quote, WadkitError, type Warning } from "../../base/error.ts";
import { defaultLimits, type Limits } from "../../base/limits.ts";
import { parseUrl, withoutCredentials } from "../../base/urls.ts";
import type { Installation } from "../../model/installation.ts";
import type { Heading, Pointer } from "../../model/pointer.ts";
import { type Unit, unitLabel } from "../../model/unit.ts";
import { parseXml } from "../../syntax/xml/document.ts";
import type { XmlElement } from "../../syntax/xml/element.ts";
import { checkLinks, readCategories, readHeading, readLink, relationOf } from "./atom.ts";
import {
  attribute,
  type Cursor,
  children,
  compact,
  cursorAt,
  fail,
  link,
  type PlacedRequirement,
  placeOf,
  single,
  startReading,
  tagged,
  warn,
} from "./cursor.ts";
import { type Entry, readEntry } from "./entry.ts";
import { type InstallationRecord, readInstallationRecord } from "./installation-record.ts";
import { prepareForHtml } from "./markup.ts";
import { readPointer } from "./pointer.ts";
import { checkSpelling } from "./spelling.ts";
import { atomNamespace } from "./vocabulary.ts";

/** One UPDATE.XML document, with nothing that it points at followed. */
export interface UpdateDocument extends Heading, InstallationRecord {
  readonly url: string;
  /** A cwad, or a unit alone. */
  readonly kind: "feed" | "entry";
  /** The URL that a cwad gives as its own. */
  readonly self?: string;
  readonly units: readonly Unit[];
  readonly pointers: readonly Pointer[];
  /** The other pages and archives of the same feed (RFC 5005). */
  readonly pages: readonly Pointer[];
  /** The elements that Atom demands and the document lacks. They are not needed for planning. @internal */
  readonly missing: readonly {
    readonly element: string;
    readonly location: Location;
    readonly unit?: Unit;
  }[];
  /** Requirements whose range only semver can read, which is a mistake if they name an OSGi version. @internal */
  readonly semverRanges: readonly PlacedRequirement[];
  readonly warnings: readonly Warning[];
}

const historyNamespace = "http://purl.org/syndication/history/1.0";
const pagingRelations = ["first", "last", "next", "previous", "prev", "prev-archive", "next-archive"];

/** Reads a unit's UPDATE.XML or a cwad. Relative links start from `url`, which is absolute. */
export async function readUpdateXml(
  source: Uint8Array | string,
  url: string,
  limits: Limits = defaultLimits,
): Promise<UpdateDocument> {
  const place = withoutCredentials(parseUrl(url).href);
  const root = await parseXml(source, place, limits);
  await prepareForHtml(root);
  return readUpdateTree(root, place, limits);
}

/** Reads a document that holds one unit. */
export async function readUnit(source: Uint8Array | string, url: string, limits?: Limits): Promise<Unit> {
  const { units, pointers } = await readUpdateXml(source, url, limits);
  if (units.length === 1 && pointers.length === 0) return units[0];
  throw new WadkitError("malformed", "the document must hold one unit and nothing else", { url });
}

/** Reads a cwad that holds all of an installation itself, as those from `writeInstalledCwad` do. */
export async function readInstalledCwad(
  source: Uint8Array | string,
  url: string,
  limits?: Limits,
): Promise<Installation> {
  const document = await readUpdateXml(source, url, limits);
  const [pointer] = [...document.pointers, ...document.pages];
  if (!pointer) return toInstallation(document, document.units);
  throw new WadkitError(
    "unsupported",
    "this record of an installation may not point at other documents",
    pointer.origin,
  );
}

/** The installation that a cwad records, given all the units in and behind it. */
export function toInstallation(
  { url, roots, platform, java }: UpdateDocument,
  units: readonly Unit[],
): Installation {
  const labels = new Set(units.map(unitLabel));
  const stray = roots?.find((root) => !labels.has(root.unit));
  if (stray)
    throw new WadkitError("malformed", `the root ${quote(stray.unit)} is not among the installed units`, {
      url,
    });
  return { units, ...(roots && { roots }), ...(platform && { platform }), ...(java && { java }) };
}

/** The same as `readUpdateXml`, for a document that is already parsed. */
export function readUpdateTree(element: XmlElement, url: string, limits: Limits): UpdateDocument {
  const document = openDocument(element, url, limits);
  return document.close(document.entries.map(document.read));
}

/** A document whose spelling has been checked, and whose entries are yet to be read. */
export interface OpenDocument {
  /** What entries take from their feed. */
  readonly feed: Entry;
  readonly entries: readonly Cursor[];
  /** Gives nothing for an entry that is passed over. */
  read(entry: Cursor): Unit | Pointer | undefined;
  /** Takes what came of every entry, in order. */
  close(found: readonly (Unit | Pointer | undefined)[]): UpdateDocument;
}

export function openDocument(element: XmlElement, url: string, limits: Limits): OpenDocument {
  const reading = startReading(url, limits);
  const root = locating({ url, line: element.line }, () => cursorAt(element, reading));
  const kind = kindOf(root);
  checkSpelling(element, url);
  const parts = kind === "feed" ? children(root) : [];
  const feed = openEntry(parts);
  const entries = kind === "feed" ? tagged(parts, "entry") : [root];
  const missing = kind === "feed" ? lacking(root, parts, ["id", "title", "updated"]) : [];
  const hasAuthor = tagged(parts, "author").length > 0;

  function read(cursor: Cursor): Unit | Pointer | undefined {
    const entry = openEntry(children(cursor), feed);
    const found = readContent(cursor, entry);
    const unit = found && "kind" in found ? found : undefined;
    const demanded = [
      "id",
      "title",
      "updated",
      ...(hasAuthor || entry.heading.author !== undefined ? [] : ["author"]),
      ...(found && "url" in found ? ["summary"] : []),
    ];
    missing.push(...lacking(cursor, entry.parts, demanded).map((lack) => ({ ...lack, unit })));
    return found;
  }

  function close(found: readonly (Unit | Pointer | undefined)[]): UpdateDocument {
    const units = found.filter((each) => each !== undefined && "kind" in each);
    const pointers =
      units.length < found.length ? found.filter((each) => each !== undefined && "url" in each) : [];
    if (found.length > 0 && units.length + pointers.length === 0) {
      fail(
        entries[0],
        "no entry holds a <u:wad> or <u:awad>, or points at a document: this is an ordinary feed, not UPDATE.XML",
      );
    }
    return {
      ...compact({ ...feed.heading, self: readLink(parts, "self") }),
      ...readInstallationRecord(parts),
      url,
      kind,
      units,
      pointers,
      pages: readPages(parts),
      missing,
      semverRanges: reading.semverRanges,
      warnings: reading.warnings,
    };
  }

  return { feed, entries, read, close };
}

function kindOf(root: Cursor): UpdateDocument["kind"] {
  const { name, namespace } = root.element;
  if (name !== "feed" && name !== "entry") {
    const reason = `this is not UPDATE.XML: its root element is <${name.slice(0, 120)}>, not an Atom <feed> or <entry>`;
    throw new WadkitError("unsupported", reason, placeOf(root));
  }
  return namespace === atomNamespace
    ? name
    : fail(root, `<${name}> must be in Atom's namespace: xmlns="${atomNamespace}"`);
}

export function openEntry(parts: readonly Cursor[], feed?: Entry): Entry {
  checkLinks(parts);
  const heading = readHeading(parts);
  const { channels } = readCategories(parts);
  // An entry that was copied from another feed keeps that feed's author.
  const [source] = tagged(parts, "source");
  const inherited =
    (source && readHeading(tagged(children(source), "author")).author) ?? feed?.heading.author;
  return {
    parts,
    heading: tagged(parts, "author").length > 0 ? heading : { ...heading, author: inherited },
    channels: channels.length > 0 ? channels : (feed?.channels ?? []),
    rights: tagged(parts, "rights")[0] ?? feed?.rights,
  };
}

function readContent(cursor: Cursor, entry: Entry): Unit | Pointer | undefined {
  const content = single(entry.parts, "content");
  const [payload, second] = content ? children(content).filter(({ tag }) => tag !== "") : [];
  const src = content && link(content, "src");
  if (second) fail(second, "an entry holds one unit: give this one an entry of its own");
  if (payload && src !== undefined) fail(payload, "<content> holds a unit or has a src, but not both");
  if (payload) return readEntry(entry, payload);
  const type = (content && attribute(content, "type")) ?? "";
  if (content && src !== undefined && !/html|^text\/plain|^image\//i.test(type))
    return readPointer(entry, content, src);
  if (
    /[/+]xml/i.test(type) ||
    entry.parts.some((part) => part.tag.startsWith("u:") || relationOf(part) === "enclosure")
  ) {
    fail(content ?? cursor, "the entry needs a <content> that holds a <u:wad> or <u:awad>, or has a src");
  }
  warn(cursor, "ignored-entry", "an entry that is neither a unit nor a pointer is passed over");
  return undefined;
}

function readPages(parts: readonly Cursor[]): Pointer[] {
  const isMarked = (name: string): boolean =>
    parts.some(({ element }) => element.namespace === historyNamespace && element.name === name);
  if (isMarked("complete")) return [];
  const relations = isMarked("archive") ? [...pagingRelations, "current"] : pagingRelations;
  return parts.flatMap((part) => {
    const url = relations.includes(relationOf(part) ?? "") ? link(part, "href") : undefined;
    return url === undefined ? [] : [{ url, origin: placeOf(part) }];
  });
}

function lacking(
  owner: Cursor,
  parts: readonly Cursor[],
  demanded: readonly string[],
): UpdateDocument["missing"][number][] {
  const absent = demanded.filter((name) => !parts.some(({ tag }) => tag === name));
  return absent.map((element) => ({ element, location: placeOf(owner) }));
}
