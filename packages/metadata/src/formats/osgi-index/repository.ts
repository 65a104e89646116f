// The index of OSGi's Repository Service, as bnd and Felix write it.
import { formatLocation, WadkitError, type Warning } from "../../base/error.ts";
import type { Derived } from "../../compiled/stored-units.ts";
import { sizeOf } from "../../io/transport.ts";
import { copyUnit, type Unit } from "../../model/unit.ts";
import { type CacheSource, worthCaching } from "../../syntax/xml/cache/image-cache.ts";
import { deriveOnce } from "../derive-once.ts";
import type { Fetched, ReadContext, ReadOptions } from "../format.ts";
import { findCompanions } from "../jars/companions.ts";
import { OsgiIndex, type Referral } from "./index-document.ts";
import { allowingForLostAttributes } from "./lost-attributes.ts";

/** The units of the index at a URL or in a folder, and of those that it refers to. */
export async function readOsgiRepository(
  url: string,
  context: ReadContext,
  options: ReadOptions,
): Promise<readonly Unit[] | undefined> {
  const inFolder = (name: string): Promise<Fetched | undefined> =>
    context.guess(new URL(name + new URL(url).search, url).href);
  const found = options.document ?? (await inFolder("index.xml")) ?? (await inFolder("index.xml.gz"));
  const top = found && new OsgiIndex(found, context.limits, options);
  const referrals = await top?.referralsIfIndex();
  if (!top || !referrals) return undefined;
  const indexes = await withReferred(top, referrals, context, options);
  const { sha256 } = options;
  const isLarge = indexes.reduce((sum, { resource }) => sum + sizeOf(resource), 0) >= worthCaching;
  const derive = (): Promise<Derived> => unitsOf(indexes);
  const { units, warnings } = await (sha256 && isLarge
    ? deriveOnce(together(indexes, sha256), top.variant, options, derive)
    : derive());
  for (const warning of warnings) context.warn(warning);
  return units;
}

/** An index, and all that its referrals lead to, as deep as each allows. */
async function withReferred(
  top: OsgiIndex,
  referrals: readonly Referral[],
  context: ReadContext,
  options: ReadOptions,
): Promise<OsgiIndex[]> {
  const indexes = [top];
  const read = new Map([[top.url, referrals]]);

  async function follow({ target, location }: Referral, referrer: string): Promise<readonly Referral[]> {
    try {
      const found = await context.get(target, referrer);
      if (!found)
        throw new WadkitError(
          "not-found",
          `there is no index at ${formatLocation({ url: target })}`,
          location,
        );
      const index = new OsgiIndex(found, context.limits, options);
      const onward = await index.referrals();
      indexes.push(index);
      return onward;
    } catch (error) {
      if (
        !options.onBrokenPointer ||
        !(error instanceof WadkitError) ||
        ["aborted", "limit"].includes(error.code)
      )
        throw error;
      options.onBrokenPointer({ url: target, origin: location }, error);
      return [];
    }
  }

  /** For each index, the most levels below it that some way to it allows. */
  const reach = new Map<string, number>();
  const agenda: [string, number, number][] = [[top.url, Number.POSITIVE_INFINITY, 0]];
  const { collectionDepth } = context.limits;
  for (const [index, allowed, level] of agenda) {
    if (allowed <= (reach.get(index) ?? 0)) continue;
    reach.set(index, allowed);
    for (const referral of read.get(index) ?? []) {
      const { depth = Number.POSITIVE_INFINITY, location } = referral;
      if (depth === 0) continue;
      if (level >= collectionDepth)
        throw new WadkitError(
          "limit",
          `indexes are nested past the limit collectionDepth=${collectionDepth}`,
          location,
        );
      const target = context.mirrored(referral.target);
      if (!read.has(target)) read.set(target, await follow(referral, index));
      agenda.push([target, Math.min(allowed, depth) - 1, level + 1]);
    }
  }
  return indexes;
}

/** Some indexes as one source: where each is, and its digest. */
function together(indexes: readonly OsgiIndex[], sha256: (bytes: Uint8Array) => string): CacheSource {
  const listed = (digestOf: (resource: Fetched) => string): Uint8Array =>
    new TextEncoder().encode(indexes.map(({ url, resource }) => `${url} ${digestOf(resource)}`).join("\n"));
  return {
    known: { sha256: sha256(listed((resource) => resource.known?.sha256 ?? sha256(resource.bytes))) },
    get bytes() {
      return listed((resource) => sha256(resource.bytes));
    },
  };
}

async function unitsOf(indexes: readonly OsgiIndex[]): Promise<Derived> {
  const [units, warnings]: [Unit[], Warning[]] = [[], []];
  for (const index of indexes) await index.addResources(units, warnings);
  const companionsOf = findCompanions(units, []);
  const requirementsOf = allowingForLostAttributes(units);
  return {
    units: units.map((unit) =>
      copyUnit(unit, { requires: [...requirementsOf(unit), ...companionsOf(unit)] }),
    ),
    warnings,
  };
}
