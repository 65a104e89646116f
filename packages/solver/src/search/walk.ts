/**
 * The order of preference among plans, as the wishes that an engine settles.
 *
 * The caller's preferences come first. After them the walk goes down from the roots, and wishes only
 * for what the units taken so far need. Say that `app` needs `lib`, of which 2 needs `base` and 1 does
 * not. The walk wishes for [lib 2, lib 1]. If lib 2 is granted it goes on to wish for a `base`, newest
 * first; otherwise `base` is never mentioned. So each unit is at the newest version that can work with
 * the choices above it, and a unit that nothing needs cannot sway any choice.
 */
import { none, type UnitId } from "../catalog/catalog.ts";
import { compareCandidates, hasAny, keepsInstalled, type Need, type UnitSet } from "../catalog/need.ts";
import type { Literal, Wishes } from "../sat/engine.ts";
import type { Preference } from "../task/trial.ts";
import type { Formula } from "./formula.ts";
import { rankProviders } from "./providers.ts";
import type { Slice } from "./slice.ts";

/** Needs that call for a choice wait in these queues. Each is served only when those before it are empty. */
const WANTED = 0;
const VERSION = 1;
/** Candidates of several ids. These wait, since one of them is often brought in by name anyway. */
const PROVIDER = 2;
const NOT_GREEDY = 3;

interface Wish {
  readonly literals: readonly Literal[];
  readonly preference: Preference | undefined;
  readonly need: Need | undefined;
  /** For a choice, the unit behind each literal. */
  readonly units: readonly UnitId[] | undefined;
  /** The option that was granted, or -1. */
  granted: number;
  /** How many units were taken when it came up. */
  takenBefore: number;
}

/** Wishes are made in batches. This is the state before one was made, for going back. */
interface Batch {
  readonly firstWish: number;
  readonly expanded: number;
  /** The length of each list in `lists`, and how far each queue was served. */
  readonly lengths: readonly number[];
  readonly served: readonly number[];
}

export class Walk implements Wishes {
  /** The units of the candidate plan, in the order in which they were taken. */
  readonly taken: UnitId[] = [];
  readonly has: UnitSet;
  /** The installed units whose wish to stay was granted. */
  readonly kept: UnitSet;
  /** The units that are in the candidate for their own sake, and the needs that the user has of it. */
  roots: UnitId[] = [];
  goals: Need[] = [];
  private readonly slice: Slice;
  private readonly formula: Formula;
  private readonly wishes: Wish[];
  private readonly preferenceCount: number;
  private readonly batches: Batch[] = [];
  private readonly queues: Need[][] = [[], [], [], []];
  private served = [0, 0, 0, 0];
  /** Needs with conditions, and those of them whose conditions have come true. */
  private readonly waiting: Need[] = [];
  private readonly woken: Need[] = [];
  private readonly lists = [...this.queues, this.waiting, this.woken];
  private readonly hasInstalled: boolean;
  private expanded = 0;
  private reached = -1;

  constructor(slice: Slice, formula: Formula, preferences: readonly Preference[]) {
    this.slice = slice;
    this.formula = formula;
    this.has = new Uint8Array(slice.has.length);
    this.kept = new Uint8Array(slice.has.length);
    this.hasInstalled = slice.task.view.catalog.installed.length > 0;
    this.preferenceCount = preferences.length;
    this.wishes = preferences.map((preference) =>
      createWish(
        preference.options.map((option) => formula.trial(option)),
        preference,
        undefined,
        undefined,
      ),
    );
  }

  options(index: number): readonly Literal[] | undefined {
    if (index <= this.reached) this.goBack(index);
    this.reached = index;
    if (index === this.wishes.length && !this.makeBatch()) return undefined;
    const wish = this.wishes[index];
    wish.granted = -1;
    wish.takenBefore = this.taken.length;
    if (!wish.units || !hasAny(this.has, wish.units)) return wish.literals;
    // An earlier choice in the batch has met it, which is as good as its first option.
    wish.granted = 0;
    return none;
  }

  grant(index: number, option: number): void {
    const wish = this.wishes[index];
    wish.granted = option;
    if (wish.units) this.take(wish.units[option]);
  }

  /** For each of the caller's preferences, the option that it was granted, or -1. */
  grants(): number[] {
    return this.wishes.slice(0, this.preferenceCount).map(({ granted }) => granted);
  }

  /** Whether any wish from this one on had to do without its first option. */
  compromisedFrom(first: number): boolean {
    return this.wishes.some(({ granted }, index) => index >= first && granted !== 0);
  }

  private goBack(index: number): void {
    if (index >= this.wishes.length) return;
    const { takenBefore } = this.wishes[index];
    for (let batch = this.batches.at(-1); batch && batch.firstWish > index; batch = this.batches.at(-1)) {
      this.batches.pop();
      this.wishes.length = batch.firstWish;
      this.expanded = batch.expanded;
      this.served = [...batch.served];
      for (const [i, list] of this.lists.entries()) list.length = batch.lengths[i];
    }
    while (this.taken.length > takenBefore) this.has[this.taken.pop() as UnitId] = 0;
  }

  /** False if there is nothing left to wish for. */
  private makeBatch(): boolean {
    const { wishes, batches } = this;
    const previous = batches.at(-1);
    const lengths = this.lists.map((list) => list.length);
    batches.push({ firstWish: wishes.length, expanded: this.expanded, lengths, served: [...this.served] });
    if (!previous) this.start();
    else {
      for (const { need, units, granted } of wishes.slice(previous.firstWish)) {
        if (need && !units && granted === 0) this.meet(need);
      }
    }
    this.expand();
    return this.queues.some((_, queue) => this.serve(queue));
  }

  private start(): void {
    this.kept.fill(0);
    this.goals = [];
    const { catalog } = this.slice.task.view;
    for (const { preference, granted } of this.wishes) {
      if (!preference || preference.role === "steer" || granted < 0) continue;
      const { present, met } = preference.options[granted];
      for (const unit of present) {
        this.kept[unit] = catalog.isInstalled[unit];
        if (preference.role === "root") this.take(unit);
      }
      if (met) this.goals.push(met);
    }
    this.roots = [...this.taken];
    this.goals = this.goals.concat(this.slice.task.goals);
    for (const goal of this.goals) if (goal.necessity === "mandatory") this.meet(goal);
  }

  private take(unit: UnitId): void {
    if (this.has[unit] === 1) return;
    this.has[unit] = 1;
    this.taken.push(unit);
  }

  /** Goes through the needs of the units taken, taking all that involves no choice. */
  private expand(): void {
    const { taken, has, waiting, woken } = this;
    do {
      while (this.expanded < taken.length) {
        const needs = this.slice.needsOf(taken[this.expanded++]);
        for (let i = 0; i < needs.length; i++) {
          if (needs[i].given.length > 0) waiting.push(needs[i]);
          else this.consider(needs[i]);
        }
      }
      for (const need of waiting) {
        if (!need.given.every((unit) => has[unit]) || woken.includes(need)) continue;
        woken.push(need);
        this.consider(need);
      }
    } while (this.expanded < taken.length);
  }

  private consider(need: Need): void {
    const { candidates } = need;
    // Most needs have one candidate, which an earlier need has taken.
    if (candidates.length === 1 && this.has[candidates[0]] === 1) return;
    if (hasAny(this.has, need.unless)) return;
    if (this.hasInstalled && hasAny(this.kept, candidates) && keepsInstalled(need)) {
      for (const unit of candidates) if (this.kept[unit]) this.take(unit);
    }
    if (need.necessity === "mandatory") this.meet(need);
    else if (candidates.length > 0 && this.slice.task.wants(need)) this.queues[WANTED].push(need);
  }

  private meet(need: Need): void {
    const { candidates } = need;
    if (hasAny(this.has, candidates)) return;
    const { families } = this.slice.task.view.catalog;
    if (!need.greedy) this.queues[NOT_GREEDY].push(need);
    else if (candidates.length === 1 && need.unless.length === 0) this.take(candidates[0]);
    else if (candidates.every((unit) => families[unit] === families[candidates[0]]))
      this.queues[VERSION].push(need);
    else this.queues[PROVIDER].push(need);
  }

  /** Turns a queue's unmet needs into wishes. False if it had none. */
  private serve(queue: number): boolean {
    const { formula, has } = this;
    const isOpen = ({ candidates, unless }: Need): boolean =>
      !hasAny(has, candidates) && !hasAny(has, unless);
    const open = this.queues[queue].slice(this.served[queue]).filter(isOpen);
    // The choice of a provider changes what suits the next need, so those are served one at a time.
    if (queue !== PROVIDER || open.length === 0) this.served[queue] = this.queues[queue].length;
    open.sort(queue === WANTED ? byOwner : (a, b) => this.byId(a, b));
    for (const need of queue === PROVIDER ? open.slice(0, 1) : open) {
      if (queue === WANTED) {
        this.wishes.push(createWish([formula.anyOf(need.candidates)], undefined, need, undefined));
        continue;
      }
      const candidates = queue === PROVIDER ? rankProviders(this.slice, need, open, has) : need.candidates;
      const units = need.necessity === "mandatory" ? candidates.concat(need.unless) : candidates;
      this.wishes.push(
        createWish(
          units.map((unit) => formula.unit(unit)),
          undefined,
          need,
          units,
        ),
      );
    }
    return open.length > 0;
  }

  /** Within an id the narrowest need goes first, so that its choice can serve the wider ones too. */
  private byId({ candidates: a }: Need, { candidates: b }: Need): number {
    const { families } = this.slice.task.view.catalog;
    return (families[a[0]] ?? 0) - (families[b[0]] ?? 0) || a.length - b.length || compareCandidates(a, b);
  }
}

function byOwner(a: Need, b: Need): number {
  return a.owner - b.owner || compareCandidates(a.candidates, b.candidates);
}

function createWish(
  literals: readonly Literal[],
  preference: Preference | undefined,
  need: Need | undefined,
  units: readonly UnitId[] | undefined,
): Wish {
  return { literals, preference, need, units, granted: -1, takenBefore: 0 };
}
