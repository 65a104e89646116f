import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { formatCount } from "./quantities.ts";

interface PagedProps<T> {
  readonly items: readonly T[];
  /** How many to show at first. */
  readonly first: number;
  readonly class: string;
  keyOf(item: T): string;
  children(item: T): ComponentChildren;
}

const step = 100;

/** A list that grows on request, so that thousands of items cost no more than a screenful. */
export function Paged<T>({ items, first, keyOf, children, class: name }: PagedProps<T>): JSX.Element {
  const [pages, setPages] = useState(0);
  const list = useRef<HTMLUListElement>(null);
  const shown = first + pages * step;
  useLayoutEffect(() => {
    // The keyboard goes on from the first new item, and not from the button below them all.
    const firstNew = pages > 0 && list.current?.children[shown - step];
    if (firstNew instanceof HTMLElement) firstNew.focus();
  }, [pages]);
  return (
    <>
      <ul class={name} ref={list}>
        {items.slice(0, shown).map((item) => (
          <li key={keyOf(item)} tabIndex={-1}>
            {children(item)}
          </li>
        ))}
      </ul>
      {items.length > shown && (
        <button type="button" class="more" onClick={() => setPages(pages + 1)}>
          Show more ({formatCount(items.length - shown)} left)
        </button>
      )}
    </>
  );
}
