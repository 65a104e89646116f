import type { Clock } from "../clock.ts";
import { builtinEngine } from "../sat/choose-engine.ts";
import { seedsOf } from "../task/preferences.ts";
import type { Task } from "../task/task.ts";
import type { Preference, Trial } from "../task/trial.ts";
import { Search } from "./search.ts";
import type { Slice } from "./slice.ts";

export interface Proofs {
  /** The trials that hold in some plan of the task, each on its own. */
  readonly possible: ReadonlySet<Trial>;
  /** All that the trials can lead to, with what was learnt of it. */
  readonly slice: Slice;
}

/**
 * Tests many trials at little more than the cost of one. Each round wishes for all that are still in
 * doubt. Every trial granted is proven by that one plan, and those before the first grant are refuted,
 * since nothing but the task was in their way.
 */
export async function prove(task: Task, trials: readonly Trial[], clock: Clock): Promise<Proofs> {
  let doubtful = trials.map((each): Preference => ({ role: "root", options: [each] }));
  const search = new Search(task, { clock, engine: builtinEngine, seeds: seedsOf(task, doubtful) });
  const possible = new Set<Trial>();
  for (let round = 0; doubtful.length > 0; round++) {
    if (round === 1) {
      const { engine, formula } = await search.encoded();
      doubtful = doubtful.filter(({ options }) => !engine.refutes(formula.trial(options[0])));
    }
    const grants = (await search.run(doubtful))?.grants ?? [];
    const first = grants.indexOf(0);
    if (first < 0) break;
    for (const [i, { options }] of doubtful.entries()) if (grants[i] === 0) possible.add(options[0]);
    doubtful = doubtful.filter((_, i) => i > first && grants[i] < 0);
  }
  return { possible, slice: (await search.encoded()).slice };
}
