import { isActive, type Need } from "../catalog/need.ts";
import { hasAny, type UnitId } from "../catalog/unit-ids.ts";
import type { Engine } from "../sat/engine.ts";
import type { GoalNeed } from "../task/goals.ts";
import type { Task } from "../task/task.ts";
import { type Condition, condition, type Wish } from "../task/wish.ts";
import { newestWish, requestedGoals, seedsOf, stayWishes } from "../task/wishes.ts";
import { type Encoding, Search, type SearchSetup, type Solution } from "./search.ts";
import type { Learnt } from "./slice.ts";
import { outlivedPatches, supersededRoots } from "./superseded.ts";
import { Tracer } from "./tracer.ts";

export interface Best extends Pick<Solution, "units" | "has"> {
  /** The unit that each requested goal came to, in the order of rule 1. */
  readonly picks: ReadonlyMap<GoalNeed, UnitId>;
}

export interface Outcome {
  readonly task: Task;
  /** Absent if the task has no plan. */
  readonly best: Best | undefined;
  readonly learnt: Learnt;
  /** How many units the search had to consider, where it found a plan. */
  readonly extent?: number;
  /** The search, and its wishes for rule 1, where it kept a trace. */
  readonly traced?: Encoding<Tracer> & { readonly wishes: readonly Wish[] };
}

/** With more versions than this to choose among, most of what a request reaches is not worth encoding. */
const manyRivals = 8000;

export interface BestSetup extends SearchSetup<Engine> {
  /** Keep even those installed units that the plan leaves unneeded. */
  readonly keepUnneeded?: boolean;
  /** Wishes that rank just after rule 1. */
  readonly steer?: readonly Wish[];
}

/**
 * The best plan by the five rules. One search nearly always gives it. Where that search had to
 * compromise, two things may have been in the way unfairly, and it is repeated without them:
 * - a unit that ended up out of the plan, and so had no right to hold another back;
 * - the choice of a version, made before the wanted need that outranks it had come up.
 */
export async function findBest(task: Task, setup: BestSetup): Promise<Outcome> {
  const requested = requestedGoals(task);
  const newest = requested.map((goal) => newestWish(task.view.catalog, goal));
  let later = [...(setup.steer ?? []), ...stayWishes(task, setup.keepUnneeded ?? false)];
  const search = new Search(task, { mostRivals: manyRivals, ...setup, seeds: seedsOf(task, later) });
  const promoted = new Set<Need>();
  const shunned = new Set<UnitId>();
  for (;;) {
    const shunning = [...shunned].map((unit) => steer({ absent: [unit] }));
    const solution = await search.run([...newest, ...later, ...shunning]);
    if (!solution) return { task, best: undefined, learnt: search.learnt };
    const { units, has, grants, walk } = solution;
    const picks = new Map(requested.map((goal, i) => [goal, goal.candidates[grants[i]]]));
    const { engine, formula, slice } = await search.encoded();
    const traced = engine instanceof Tracer ? { engine, formula, slice, wishes: newest } : undefined;
    // Rule 1 is settled for good, which spares any further search most of its work, but would spoil a trace.
    for (const [i, { options }] of traced ? [] : newest.entries())
      engine.addClause([formula.condition(options[grants[i]])]);
    const outlived = outlivedPatches(task, solution);
    const isOutlived = ({ present }: Condition): boolean => outlived.includes(present[0]);
    if (later.some(({ role, options }) => role === "root" && options.some(isOutlived))) {
      later = later
        .map((wish) => ({ ...wish, options: wish.options.filter((option) => !isOutlived(option)) }))
        .filter(({ options }) => options.length > 0);
      continue;
    }
    const superseded = supersededRoots(task, has);
    const yields = ({ role, options }: Wish): boolean =>
      role === "root" && superseded.has(options[0].present[0]);
    if (later.some(yields)) {
      later = later.map((wish) => (yields(wish) ? { ...wish, role: "keep" } : wish));
      continue;
    }
    if (walk.compromisedFrom(newest.length)) {
      const isIdle = ({ options }: Wish, i: number): boolean =>
        options[grants[newest.length + i]]?.present.some((unit) => !has[unit]);
      const active = later.filter((wish, i) => !isIdle(wish, i));
      const redundant = walk.taken.filter((unit) => !has[unit] && !walk.kept[unit] && !shunned.has(unit));
      const wanted = wantedNeeds(task, solution).filter((need) => !promoted.has(need));
      const promote = wanted.some(({ candidates }) => !hasAny(has, candidates));
      if (active.length < later.length || promote) {
        later = active;
        for (const need of promote ? wanted : []) {
          promoted.add(need);
          later.push(steer({ present: [need.owner], met: need }));
        }
        shunned.clear();
        continue;
      }
      if (redundant.length > 0) {
        const isSpare = (unit: UnitId): boolean => !has[unit] && !walk.kept[unit];
        for (const unit of redundant) {
          // Where one version has only made way for the next, the rest would each take a search in turn.
          const versions = task.view.catalog.siblingsOf(unit);
          const isAgain = versions.some((each) => shunned.has(each) && !redundant.includes(each));
          for (const each of isAgain ? [unit, ...versions.filter(isSpare).reverse()] : [unit])
            shunned.add(each);
        }
        continue;
      }
    }
    return { task, best: { units, has, picks }, learnt: search.learnt, extent: slice.units.length, traced };
  }
}

function wantedNeeds(task: Task, { units, has }: Solution): Need[] {
  const isWanted = (need: Need): boolean =>
    need.candidates.length > 0 && task.wants(need) && isActive(need, has);
  return units.flatMap((unit) => task.needsOf(unit).filter(isWanted));
}

function steer(fields: Parameters<typeof condition>[0]): Wish {
  return { role: "steer", options: [condition(fields)] };
}
