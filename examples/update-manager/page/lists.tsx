import type { Plan, Request } from "@wadkit/solver";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Listing, Row } from "../protocol.ts";
import type { Result } from "./client.ts";
import { Paged } from "./paged.tsx";
import { formatCount } from "./quantities.ts";
import { Tabs } from "./tabs.tsx";
import { isTicked, type List, withoutTicks, withTick, withUpdates } from "./ticks.ts";
import { UnitRow } from "./unit-row.tsx";

const wording: Record<List, { title: string; hint: string; empty: string }> = {
  updates: { title: "Updates", hint: "Tick what to update.", empty: "Everything is up to date." },
  available: {
    title: "Available",
    hint: "Tick what to install.",
    empty: "There is nothing more to install.",
  },
  installed: { title: "Installed", hint: "Tick what to uninstall.", empty: "Nothing is installed." },
};

const lists = ["updates", "available", "installed"] as const;

interface ListsProps {
  readonly listed: Result<Listing> & { readonly output: Listing };
  readonly plan: Plan | undefined;
  readonly request: Request;
  onRequest(request: Request): void;
}

export function Lists({ listed, plan, request, onRequest }: ListsProps): JSX.Element {
  const listing = listed.output;
  const [list, setList] = useState<List>(listing.installed.length > 0 ? "updates" : "available");
  const [search, setSearch] = useState("");
  const found = useMemo(() => searched(listing, search), [listing, search]);
  const operations = useMemo(() => new Map(plan?.operations.map((each) => [each.id, each])), [plan]);
  const rows = found[list];
  const { hint, empty } = wording[list];
  const hasFeatures = listing[list].some(({ isFeature }) => isFeature);
  const matches = `${formatCount(rows.length, "result")} for “${search}”.`;
  return (
    <section class="card lists" aria-label="Software">
      <div class="toolbar">
        <Tabs<List>
          tabs={lists.map((id) => ({ id, title: wording[id].title, count: found[id].length }))}
          selected={list}
          panel="rows"
          onSelect={setList}
        />
        <input
          type="search"
          aria-label="Search"
          placeholder="Search"
          value={search}
          onInput={({ currentTarget }) => setSearch(currentTarget.value)}
        />
      </div>
      <div id="rows" role="tabpanel" aria-labelledby={list} aria-busy={listed.isStale}>
        <div class="actions">
          <p aria-live="polite">{search ? matches : hint}</p>
          {list === "updates" && rows.length > 0 && (
            <button type="button" class="plain" onClick={() => onRequest(withUpdates(request, rows))}>
              Tick all
            </button>
          )}
          <button type="button" class="plain" onClick={() => onRequest(withoutTicks(request))}>
            Clear all ticks
          </button>
        </div>
        {listed.failure && (
          <p class="notice danger" role="alert">
            {listed.failure}
          </p>
        )}
        {rows.length === 0 && <p class="empty">{search ? "Nothing in this list matches." : empty}</p>}
        <Paged
          key={`${list} ${search}`}
          class="rows"
          items={rows}
          first={40}
          keyOf={({ id, unit }) => `${id} ${unit}`}
        >
          {(row) => (
            <UnitRow
              row={row}
              list={list}
              isComponent={hasFeatures && !row.isFeature}
              isTicked={isTicked(request, list, row)}
              operation={operations.get(row.id)}
              onTick={(isOn) => onRequest(withTick(request, list, row, isOn))}
            />
          )}
        </Paged>
      </div>
    </section>
  );
}

/** The rows that hold every word, with those that have them in their name or id first. */
function searched(listing: Listing, search: string): Listing {
  const words = search.toLowerCase().match(/\S+/g);
  if (!words) return listing;
  const holdsAll = (...texts: string[]): boolean => {
    const text = texts.join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const rank = (row: Row): number => (row.isFeature ? 0 : 2) + (holdsAll(row.name, row.id) ? 0 : 1);
  const find = (rows: readonly Row[]): Row[] =>
    rows
      .filter((row) => holdsAll(row.name, row.id, row.summary, ...row.tags))
      .sort((a, b) => rank(a) - rank(b));
  return {
    updates: find(listing.updates),
    available: find(listing.available),
    installed: find(listing.installed),
  };
}
