// A large repository is written as a cwad of pointers to parts, so that a client fetches only the parts that it
// needs. What many units need is kept together, since nearly every request leads there, and so is what a product leads
// to. Otherwise units go in order of id, since neighbours by name tend to need each other. Where a part ends depends on
// the ids alone, so a new version of a unit changes one part and leaves the others in clients' caches.

import { hashText } from "../base/hash.ts";
import { append, groupBy } from "../base/multimap.ts";
import { namespaces } from "../model/requirement.ts";
import { compareUnits, isProduct, type Unit } from "../model/unit.ts";

/** Ids in a part. Smaller parts waste less of a download, and cost more requests. */
const usualSize = 40;
/** Each feature repeats its licence, and is several times as long as a bundle. */
const usualFeatures = 8;
/** An id is in the first tier for which so many ids require it, or require one that leads to it. */
const tiers = [256, 32];

/** Lists of units. All versions of an id share one. */
export function partition(units: readonly Unit[]): Unit[][] {
  const needs = needsAmong(units);
  const tierOf = firstLeadingTo(tiersOf(needs), needs);
  const productOf = firstLeadingTo(productsAmong(units, needs), needs);
  // Features and source are bulky, and no bundle needs them, so they are kept apart from the bundles.
  const kindOf = (id: string): number =>
    [".feature.group", ".feature.jar", ".source"].findIndex((suffix) => id.endsWith(suffix));
  const shelfOf = ({ id }: Unit): number =>
    kindOf(id) + 4 * (tierOf(id) + (tiers.length + 1) * productOf(id));
  const shelves = [...groupBy(units.toSorted(compareUnits), shelfOf)].sort(([a], [b]) => a - b);
  return shelves.flatMap(([, shelf]) => cut(shelf));
}

function cut(sorted: readonly Unit[]): Unit[][] {
  const parts: Unit[][] = [];
  let count = 0;
  for (const [id, versions] of groupBy(sorted, (unit) => unit.id)) {
    const size = /\.feature\.(?:group|jar)$/.test(id) ? usualFeatures : usualSize;
    const mayStart = count >= size / 2 && (hashText(id) >>> 8) % (size / 2) === 0;
    if (parts.length === 0 || mayStart || count >= 3 * size) {
      parts.push([]);
      count = 0;
    }
    count++;
    for (const unit of versions) parts[parts.length - 1].push(unit);
  }
  return parts;
}

/** By id: the ids that any of its versions could bring in. */
type Needs = ReadonlyMap<string, ReadonlySet<string>>;

function needsAmong(units: readonly Unit[]): Needs {
  const suppliers = new Map<string, string[]>();
  for (const { id, provides } of units) {
    append(suppliers, `${namespaces.unit} ${id}`, id);
    for (const { namespace, name } of provides) append(suppliers, `${namespace} ${name}`, id);
  }
  const needs = new Map<string, Set<string>>();
  for (const [id, versions] of groupBy(units, (unit) => unit.id)) {
    const required = versions.flatMap(({ requires }) => requires).filter(({ greedy }) => greedy);
    needs.set(
      id,
      new Set(required.flatMap(({ namespace, name }) => suppliers.get(`${namespace} ${name}`) ?? [])),
    );
  }
  return needs;
}

function tiersOf(needs: Needs): string[][] {
  const users = new Map<string, number>();
  for (const needed of needs.values()) for (const id of needed) users.set(id, (users.get(id) ?? 0) + 1);
  return tiers.map((least) => [...users].flatMap(([id, count]) => (count >= least ? [id] : [])));
}

/** The smallest first, since the larger ones tend to hold it. */
function productsAmong(units: readonly Unit[], needs: Needs): string[][] {
  const ids = new Set(units.filter((unit) => unit.kind === "awad" && isProduct(unit)).map(({ id }) => id));
  const sized = [...ids].sort().map((id) => ({ id, size: reachedFrom([id], needs).size }));
  return sized.sort((a, b) => a.size - b.size).map(({ id }) => [id]);
}

/** For an id, the number of the first group that leads to it, or else the count of groups. */
function firstLeadingTo(groups: readonly string[][], needs: Needs): (id: string) => number {
  const known = new Map<string, number>();
  for (const [number, group] of groups.entries())
    for (const id of reachedFrom(group, needs)) if (!known.has(id)) known.set(id, number);
  return (id) => known.get(id) ?? groups.length;
}

function reachedFrom(ids: readonly string[], needs: Needs): Set<string> {
  const reached = new Set(ids);
  for (const id of reached) for (const next of needs.get(id) ?? []) reached.add(next);
  return reached;
}
