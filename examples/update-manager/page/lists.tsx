import { type Plan, type Request, rankByWords } from "@wadkit/solver";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Listing, Row } from "../protocol.ts";
import type { Result } from "./client.ts";
import { Paged } from "./paged.tsx";
import { formatCount } from "./quantities.ts";
import { Tabs } from "./tabs.tsx";
import { asTicks, isTicked, type List, withoutTicks, withTick, withUpdates } from "./ticks.ts";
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
  const [category, setCategory] = useState("");
  const found = useMemo(() => searched(listing, search, category), [listing, search, category]);
  const categories = useMemo(
    () =>
      [
        ...new Set(
          Object.values<readonly Row[]>({ ...listing })
            .flat()
            .flatMap((row) => row.categories),
        ),
      ].sort(),
    [listing],
  );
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
          {categories.length > 0 && (
            <select
              aria-label="Category"
              value={category}
              onChange={({ currentTarget }) => setCategory(currentTarget.value)}
            >
              <option value="">All categories</option>
              {categories.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          )}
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
          key={`${list} ${category} ${search}`}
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
              onRemedy={(remedy) => onRequest(asTicks(remedy, listing.updates))}
            />
          )}
        </Paged>
      </div>
    </section>
  );
}

/** The rows of a category that hold every word, the likeliest first. */
function searched(listing: Listing, search: string, category: string): Listing {
  const find = (all: readonly Row[]): readonly Row[] => {
    const rows = category === "" ? all : all.filter(({ categories }) => categories.includes(category));
    if (search.trim() === "") return rows;
    const items = rows.map((row) => ({ ...row, summary: [row.summary, ...row.tags].join(" "), row }));
    return rankByWords(items, search).map(({ row }) => row);
  };
  return {
    updates: find(listing.updates),
    available: find(listing.available),
    installed: find(listing.installed),
  };
}
