import type { JSX } from "preact";
import { formatCount } from "./quantities.ts";

interface TabsProps<Id> {
  readonly tabs: readonly { readonly id: Id; readonly title: string; readonly count: number }[];
  readonly selected: Id;
  /** The id of the element that shows the selected tab. */
  readonly panel: string;
  onSelect(id: Id): void;
}

/** Tabs as ARIA describes them: one stop for the Tab key, and arrows between them. */
export function Tabs<Id extends string>({ tabs, selected, panel, onSelect }: TabsProps<Id>): JSX.Element {
  function move(event: KeyboardEvent): void {
    const at = tabs.findIndex(({ id }) => id === selected);
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const { id } = tabs[(to + tabs.length) % tabs.length];
    onSelect(id);
    document.getElementById(id)?.focus();
  }
  return (
    <div role="tablist" aria-label="Lists">
      {tabs.map(({ id, title, count }) => (
        <button
          key={id}
          id={id}
          type="button"
          role="tab"
          aria-selected={id === selected}
          aria-controls={panel}
          tabIndex={id === selected ? 0 : -1}
          onClick={() => onSelect(id)}
          onKeyDown={move}
        >
          {title} <span class="tag">{formatCount(count)}</span>
        </button>
      ))}
    </div>
  );
}
