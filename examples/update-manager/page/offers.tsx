import type { Offer, Request } from "@wadkit/solver";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { NamedPlan } from "../protocol.ts";
import { Paged } from "./paged.tsx";
import { formatSize } from "./quantities.ts";

interface OffersProps {
  readonly named: NamedPlan;
  readonly request: Request;
  onRequest(request: Request): void;
}

export function Offers({ named: { plan, names }, request, onRequest }: OffersProps): JSX.Element | null {
  // A plan no longer offers what has been taken, but its box must stay, and keep its words.
  const seen = useRef(new Map<string, { title: string; note: string }>()).current;
  for (const offer of plan.offers) {
    seen.set(offer.id, { title: `${offer.name || offer.id} ${offer.version}`, note: noteOf(offer, names) });
  }
  const taken = request.with ?? [];
  // So must the box that was last unticked, which has the focus while the plan that offers it again is made.
  const last = useRef<{ id: string; plan: unknown }>(undefined);
  const kept = last.current?.plan === plan ? [last.current.id] : [];
  const ids = [...new Set([...plan.offers.map(({ id }) => id), ...taken, ...kept])].sort();
  if (ids.length === 0) return null;

  function tick(id: string, isOn: boolean): void {
    last.current = { id, plan };
    onRequest({ ...request, with: isOn ? [...taken, id] : taken.filter((each) => each !== id) });
  }
  return (
    <section>
      <h3>Optional parts</h3>
      <Paged class="offers" items={ids} first={6} keyOf={(id) => id}>
        {(id) => (
          <label class="tick">
            <input
              type="checkbox"
              checked={taken.includes(id)}
              onChange={({ currentTarget }) => tick(id, currentTarget.checked)}
            />
            <span>
              {seen.get(id)?.title ?? id} <span class="quiet">{seen.get(id)?.note}</span>
            </span>
          </label>
        )}
      </Paged>
    </section>
  );
}

function noteOf({ kind, offeredBy, size }: Offer, names: NamedPlan["names"]): string {
  const owner = names.get(offeredBy) ?? offeredBy;
  const origin = kind === "update" ? `newer, used by ${owner}` : `for ${owner}`;
  return size ? `${origin}, ${formatSize(size)}` : origin;
}
