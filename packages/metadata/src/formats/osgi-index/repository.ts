// The index of OSGi's Repository Service, as bnd and Felix write it.

import { formatLocation, type Location, locating, quote, WadkitError } from "../../base/error.ts";
import { isLocal, parseUrl, withoutCredentials } from "../../base/urls.ts";
import { copyUnit, type Unit } from "../../model/unit.ts";
import { collect } from "../../syntax/archive/expansion.ts";
import { expandGzip, isGzip } from "../../syntax/archive/gzip.ts";
import { rootTag } from "../../syntax/text/sniff.ts";
import { childElements, parseXml } from "../../syntax/xml/document.ts";
import { deriveOnce } from "../derive-once.ts";
import type { Fetched, ReadContext, ReadOptions } from "../format.ts";
import { findCompanions } from "../jars/companions.ts";
import { allowingForLostAttributes } from "./lost-attributes.ts";
import { resourceUnit } from "./resource.ts";

const namespace = /^http:\/\/www\.osgi\.org\/xmlns\/repository\/v1\./;

/** The units of the index at a URL or in a folder, and of those that it refers to. */
export async function readOsgiRepository(
  url: string,
  context: ReadContext,
  options: ReadOptions,
): Promise<readonly Unit[] | undefined> {
  const inFolder = (name: string): Promise<Fetched | undefined> =>
    context.guess(new URL(name + new URL(url).search, url).href);
  const top = options.document ?? (await inFolder("index.xml")) ?? (await inFolder("index.xml.gz"));
  if (!top) return undefined;
  const { limits } = context;
  // The units hold links from the index's URL, and a file that passed under one set of limits may not under another.
  const variant = ["OSGi", baseOf(top), limits.expandedBytes, limits.xmlDepth, limits.filterDepth].join();
  return deriveOnce(top, variant, context, options, (own) => readFrom(top, own, options));
}

async function readFrom(
  top: Fetched,
  context: ReadContext,
  options: ReadOptions,
): Promise<Unit[] | undefined> {
  const bytes = await expanded(top, context, options);
  if (!/^<([\w.-]+:)?repository\s[^>]*osgi\.org\/xmlns\/repository\//.test(rootTag(bytes))) return undefined;

  const units: Unit[] = [];
  const read = new Map([[baseOf(top), await unitsAndReferrals(bytes, baseOf(top), context, units)]]);
  /** For each index, the most levels below it that some way to it allows. */
  const reach = new Map<string, number>();
  const agenda: [string, number, number][] = [[baseOf(top), Number.POSITIVE_INFINITY, 0]];
  for (const [index, allowed, level] of agenda) {
    if (allowed <= (reach.get(index) ?? 0)) continue;
    reach.set(index, allowed);
    for (const { target, depth, location } of read.get(index) ?? []) {
      if (depth === 0) continue;
      if (level >= context.limits.collectionDepth)
        throw new WadkitError(
          "limit",
          `indexes are nested past the limit collectionDepth=${context.limits.collectionDepth}`,
          location,
        );
      if (!read.has(context.mirrored(target))) {
        read.set(context.mirrored(target), []);
        try {
          const found = await context.get(target, index);
          if (!found)
            throw new WadkitError(
              "not-found",
              `there is no index at ${formatLocation({ url: target })}`,
              location,
            );
          read.set(
            context.mirrored(target),
            await unitsAndReferrals(await expanded(found, context, options), baseOf(found), context, units),
          );
        } catch (error) {
          if (
            !options.onBrokenPointer ||
            !(error instanceof WadkitError) ||
            ["aborted", "limit"].includes(error.code)
          )
            throw error;
          options.onBrokenPointer({ url: target, origin: location }, error);
        }
      }
      agenda.push([context.mirrored(target), Math.min(allowed, depth) - 1, level + 1]);
    }
  }
  const companionsOf = findCompanions(units, []);
  const requirementsOf = allowingForLostAttributes(units);
  return units.map((unit) => copyUnit(unit, { requires: [...requirementsOf(unit), ...companionsOf(unit)] }));
}

/** A redirect may lead to storage that has nothing beside it. */
function baseOf({ url, asked }: Fetched): string {
  return isLocal(url) ? url : asked;
}

async function expanded(
  { bytes, url }: Fetched,
  { limits }: ReadContext,
  { codec }: ReadOptions,
): Promise<Uint8Array> {
  return isGzip(bytes) ? collect(expandGzip(bytes, { url, codec, maxBytes: limits.expandedBytes })) : bytes;
}

interface Referral {
  readonly target: string;
  readonly depth: number;
  readonly location: Location;
}

async function unitsAndReferrals(
  bytes: Uint8Array,
  url: string,
  context: ReadContext,
  units: Unit[],
): Promise<Referral[]> {
  const root = await parseXml(bytes, url, context.limits);
  if (root.name !== "repository" || !namespace.test(root.namespace))
    throw new WadkitError("unsupported", `this is no OSGi index: its root is <${root.name.slice(0, 120)}>`, {
      url,
      line: root.line,
    });
  for (const resource of childElements(root, "resource")) {
    const location = { url, line: resource.line };
    try {
      units.push(locating(location, () => resourceUnit(resource, url, context.limits)));
    } catch (error) {
      if (!(error instanceof WadkitError) || !["malformed", "unsupported", "refused"].includes(error.code))
        throw error;
      context.warn({
        code: "skipped",
        message: `skipped a resource: ${error.reason}`,
        location: error.location,
      });
    }
  }
  return childElements(root, "referral").map(({ attributes, line }) =>
    locating({ url, line }, () => {
      const [written, depth] = ["url", "depth"].map((name) => attributes.get(name)?.trim());
      if (!written) throw new WadkitError("malformed", "<referral> needs the attribute url");
      if (depth !== undefined && !/^\d+$/.test(depth))
        throw new WadkitError("malformed", `depth must be a whole number, not ${quote(depth)}`);
      const target = withoutCredentials(parseUrl(written, url).href);
      return { target, depth: Number(depth ?? Number.POSITIVE_INFINITY), location: { url, line } };
    }),
  );
}
