import { builtinEngine } from "../sat/choose-engine.ts";
import type { Clock } from "../sat/clock.ts";
import type { Task } from "../task/task.ts";
import type { Condition, Wish } from "../task/wish.ts";
import { seedsOf } from "../task/wishes.ts";
import { Search } from "./search.ts";
import type { Slice } from "./slice.ts";

export interface Proofs {
  /** The conditions that hold in some plan of the task, each on its own. */
  readonly possible: ReadonlySet<Condition>;
  /** All that the conditions can lead to, with what was learnt of it. */
  readonly slice: Slice;
}

/**
 * Tests many conditions at little more than the cost of one. Each round wishes for all that are still in
 * doubt. Every condition granted is proven by that one plan, and those before the first grant are refuted,
 * since nothing but the task was in their way.
 */
export async function prove(task: Task, conditions: readonly Condition[], clock: Clock): Promise<Proofs> {
  let doubtful = conditions.map((each): Wish => ({ role: "root", options: [each] }));
  const search = new Search(task, { clock, engine: builtinEngine, seeds: seedsOf(task, doubtful) });
  const possible = new Set<Condition>();
  for (let round = 0; doubtful.length > 0; round++) {
    if (round === 1) {
      const { engine, formula } = await search.encoded();
      doubtful = doubtful.filter(({ options }) => !engine.refutes(formula.condition(options[0])));
    }
    const grants = (await search.run(doubtful))?.grants ?? [];
    const first = grants.indexOf(0);
    if (first < 0) break;
    for (const [i, { options }] of doubtful.entries()) if (grants[i] === 0) possible.add(options[0]);
    doubtful = doubtful.filter((_, i) => i > first && grants[i] < 0);
  }
  return { possible, slice: (await search.encoded()).slice };
}
