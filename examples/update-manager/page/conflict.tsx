import type { Plan, Problem, Remedy, Request } from "@wadkit/solver";
import type { JSX } from "preact";
import { Paged } from "./paged.tsx";
import { formatCount, formatSize } from "./quantities.ts";

/** Why there is no plan, and the requests that would work instead. */
export function Conflict({ plan, onRemedy }: { plan: Plan; onRemedy(request: Request): void }): JSX.Element {
  return (
    <>
      <section>
        <h3>Why</h3>
        <div class="notice danger">
          <Problems problems={plan.problems} />
        </div>
      </section>
      <section>
        <h3>What would work</h3>
        <Remedies remedies={plan.remedies} onRemedy={onRemedy} />
        {plan.remedies.length === 0 && (
          <p class="quiet">Untick something, or try another channel or platform.</p>
        )}
      </section>
    </>
  );
}

export function Remedies({
  remedies,
  onRemedy,
}: {
  remedies: readonly Remedy[];
  onRemedy(request: Request): void;
}): JSX.Element {
  return (
    <ul class="remedies">
      {remedies.map((remedy) => (
        <li key={remedy.message}>
          <button type="button" onClick={() => onRemedy(remedy.request)}>
            <b>{remedy.message}</b>
            <span class="quiet">{effectOf(remedy)}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}

export function Problems({ problems }: { problems: readonly Problem[] }): JSX.Element {
  return (
    <Paged class="problems" items={problems} first={3} keyOf={({ message }) => message}>
      {({ steps }) => (
        <ol>
          {steps.map(({ depth, text }, i) => (
            <li key={i} style={{ "--depth": Math.min(depth, 6) }}>
              {text}
            </li>
          ))}
        </ol>
      )}
    </Paged>
  );
}

function effectOf({ effect: { bytes, ...counts } }: Remedy): string {
  const parts = Object.entries(counts).flatMap(([verb, count]) =>
    count > 0 ? `${formatCount(count)} to ${verb}` : [],
  );
  return [...parts, ...(bytes > 0 ? [formatSize(bytes)] : [])].join(", ") || "Nothing changes";
}
