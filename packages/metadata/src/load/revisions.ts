import { type Unit, unitLabel } from "../model/unit.ts";
import type { Source } from "./source.ts";

/** The units that another page of the same feed lists again with a later date, which RFC 5005 has us drop. */
export function supersededUnits(sources: ReadonlyMap<string, Source>): Set<Unit> {
  const superseded = new Set<Unit>();
  for (const pages of pagedFeeds(sources)) {
    const newest = new Map<string, { time: number; page: Source }>();
    const entries = pages.flatMap((page) =>
      page.units.map((unit) => {
        const key = JSON.stringify([unitLabel(unit), unit.channels]);
        return { unit, page, key, time: Date.parse(unit.details.updated ?? "") || 0 };
      }),
    );
    for (const entry of entries) {
      if (entry.time > (newest.get(entry.key)?.time ?? 0)) newest.set(entry.key, entry);
    }
    for (const { unit, page, key, time } of entries) {
      const latest = newest.get(key);
      if (latest && latest.page !== page && latest.time > time) superseded.add(unit);
    }
  }
  return superseded;
}

/** The groups of documents that paging links join, in either direction. */
function pagedFeeds(sources: ReadonlyMap<string, Source>): Source[][] {
  const neighbours = new Map<Source, Set<Source>>();
  const join = (a: Source, b: Source): unknown =>
    neighbours.set(a, (neighbours.get(a) ?? new Set<Source>()).add(b));
  for (const source of sources.values()) {
    for (const page of source.document?.pages.flatMap(({ url }) => sources.get(url) ?? []) ?? []) {
      join(source, page);
      join(page, source);
    }
  }
  const feeds: Source[][] = [];
  for (const first of neighbours.keys()) {
    const feed = new Set([first]);
    for (const page of feed) {
      for (const next of neighbours.get(page) ?? []) feed.add(next);
      neighbours.delete(page);
    }
    feeds.push([...feed]);
  }
  return feeds;
}
