// Repositories link to others: a composite to its children, and any repository to the sites it refers to.
// All are fetched as soon as they are named, and then gathered in the order written, so that the result
// and the warnings do not depend on which server answers first.

import { fromJarUrl } from "../../base/archive-urls.ts";
import { formatLocation, type Location, quote, WadkitError } from "../../base/error.ts";
import { checkDocumentCount } from "../../base/limits.ts";
import { isLocal, withoutCredentials } from "../../base/urls.ts";
import { Outage } from "../../io/http-failures.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import type { ReadContext, ReadOptions } from "../format.ts";
import { type FoundIndex, folderOf, indexNames, namesP2Index, type Side } from "./discovery.ts";
import type { IndexDocument } from "./index-document.ts";
import { readIndexFile } from "./index-file.ts";

export interface Link {
  /** A `start` is only a place to look, so it is no fault if nothing is there. */
  readonly kind: "start" | "child" | "reference";
  /** As written, which may be relative. */
  readonly target: string;
  readonly location: Location;
  /** If it cannot be read, neither can the repository that names it. */
  readonly isEssential: boolean;
}

export interface Linked {
  readonly links: readonly Link[];
}

/** A link that is not essential, and why it could not be followed. */
export interface Skipped {
  readonly link: Link;
  readonly url: string;
  readonly error: WadkitError;
}

export interface Gathered<Site> {
  readonly sites: Site[];
  readonly skipped: Skipped[];
}

export function startAt(url: string, isEssential: boolean): Link {
  return { kind: "start", target: url, location: { url }, isEssential };
}

export function readChildren(document: IndexDocument): Link[] {
  const { root } = document.image;
  const isEssential = document.isSet(root, "p2.atomic.composite.loading");
  return document.items(root, "children", "child").map((child) => ({
    kind: "child",
    target: document.required(child, "location"),
    location: document.location(child),
    isEssential,
  }));
}

/** The enabled references to one side of other sites. */
export function readReferences(document: IndexDocument, side: Side): Link[] {
  const { image } = document;
  const isWanted = (element: ElementId): boolean =>
    document.count(element, "type") === (side === "metadata" ? 0 : 1) &&
    (document.count(element, "options") ?? 0) % 2 === 1;
  return document
    .items(image.root, "references", "repository")
    .filter(isWanted)
    .map((element) => ({
      kind: "reference",
      target: image.attribute(element, "uri") ?? document.required(element, "url"),
      location: document.location(element),
      isEssential: false,
    }));
}

/** The repositories at the ends of some links, and all that they link to, each once. */
export async function gather<Site extends Linked>(
  starts: readonly Link[],
  open: (url: string, referrer: string) => Promise<Site | undefined>,
  { limits, raiseDoubt }: ReadContext,
  toleratesOutages = false,
): Promise<Gathered<Site>> {
  const opening = new Map<string, Promise<Site | undefined>>();
  const failures = new Map<string, unknown>();
  const visited = new Set<string>();
  const order: string[] = [];
  const found: Gathered<Site> = { sites: [], skipped: [] };
  let isOver = false;

  function openOnce(url: string, depth: number, referrer: string): Promise<Site | undefined> {
    const known = opening.get(url);
    if (known) return known;
    // The loader counts only the documents that it finds, and a composite could name millions that are missing.
    checkDocumentCount(opening.size + 1, limits, url);
    const site = open(url, referrer);
    opening.set(url, site);
    // Any failure is met again, and reported, when its turn comes in `visit`.
    site.then((opened) => fetchAhead(opened?.links ?? [], depth + 1)).catch(() => {});
    return site;
  }

  function fetchAhead(links: readonly Link[], depth: number): void {
    if (isOver || depth > limits.collectionDepth) return;
    for (const link of links) {
      if (!faultOf(link)) openOnce(resolve(link), depth, link.location.url);
    }
  }

  async function visit(url: string, depth: number, referrer: string): Promise<boolean> {
    if (failures.has(url)) throw failures.get(url);
    if (visited.has(url)) return true;
    const site = await openOnce(url, depth, referrer);
    if (!site) return false;
    const before = { sites: found.sites.length, skipped: found.skipped.length };
    visited.add(url);
    order.push(url);
    found.sites.push(site);
    try {
      for (const link of site.links) await follow(link, depth + 1);
    } catch (error) {
      // An atomic composite gives all or nothing, though its parent may carry on without it.
      for (const dropped of order.splice(before.sites)) visited.delete(dropped);
      found.sites.length = before.sites;
      found.skipped.length = before.skipped;
      failures.set(url, error);
      throw error;
    }
    return true;
  }

  async function follow(link: Link, depth: number): Promise<void> {
    const { kind, location, isEssential } = link;
    if (depth > limits.collectionDepth) {
      throw new WadkitError(
        "limit",
        `repositories are nested past the limit collectionDepth=${limits.collectionDepth}`,
        location,
      );
    }
    let url = location.url;
    try {
      const fault = faultOf(link);
      if (fault) throw fault;
      url = resolve(link);
      if ((await visit(url, depth, location.url)) || kind === "start") return;
      raiseDoubt(url);
      throw new WadkitError("not-found", `there is no p2 repository at ${formatLocation({ url })}`, location);
    } catch (error) {
      if (isEssential || !(error instanceof WadkitError) || ["aborted", "limit"].includes(error.code))
        throw error;
      // To go on without a child that is only down for now would give a plan of older versions.
      if (error instanceof Outage && kind !== "reference" && !toleratesOutages) throw error;
      found.skipped.push({ link, url, error });
    }
  }

  try {
    fetchAhead(starts, 0);
    for (const link of starts) await follow(link, 0);
    return found;
  } finally {
    isOver = true;
  }
}

function faultOf({ target: written, location }: Link): WadkitError | undefined {
  const target = targetOf(written);
  const url = URL.canParse(target, location.url) ? new URL(target, location.url).href : "";
  if (!URL.canParse(".", url))
    return new WadkitError(
      "malformed",
      `${quote(withoutCredentials(target))} is not the URL of a folder`,
      location,
    );
  // The loader would refuse this too, but not if a local composite had already named the same folder.
  if (!isLocal(url) || isLocal(location.url)) return undefined;
  return new WadkitError(
    "refused",
    `a remote repository may not name the local folder ${quote(target)}`,
    location,
  );
}

function targetOf(written: string): string {
  return URL.canParse(written.replace(/^\s*jar:/i, "")) ? fromJarUrl(written) : written;
}

function resolve({ target, location }: Link): string {
  const url = withoutCredentials(new URL(targetOf(target), location.url).href);
  return namesP2Index(url) ? url : folderOf(url);
}

export async function childrenOf(
  { resource }: FoundIndex,
  side: Side,
  context: ReadContext,
  options: ReadOptions,
): Promise<Link[]> {
  // Some composites that were written by hand have references, which p2 passes over.
  const parts = ["properties", "children", "references"];
  const format = { name: indexNames[side].composite, root: "repository", parts, open: readChildren };
  const links = await readIndexFile(resource, format, context, options);
  return options.onBrokenPointer ? links.map((link) => ({ ...link, isEssential: false })) : links;
}
