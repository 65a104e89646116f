import type { UnitSet } from "../catalog/need.ts";
import type { Clock } from "../clock.ts";
import { append } from "../multimap.ts";
import { BuiltinEngine } from "../sat/builtin-engine.ts";
import type { Literal } from "../sat/engine.ts";
import { Formula } from "../search/formula.ts";
import type { Slice } from "../search/slice.ts";
import { addFact, type Fact, holds, unitsOf } from "./fact.ts";

/** Tells whether facts can hold together, and if not, finds a minimal few that cannot. */
export class FactSolver {
  private readonly slice: Slice;
  private readonly clock: Clock;
  private readonly engine: BuiltinEngine;
  private readonly formula: Formula;
  private readonly guards = new Map<Fact, Literal>();

  constructor(slice: Slice, clock: Clock) {
    this.slice = slice;
    this.clock = clock;
    this.engine = new BuiltinEngine(clock);
    this.formula = new Formula(this.engine, slice);
  }

  /**
   * Facts that fail together, and stop failing if any one is dropped. Earlier facts are preferred, so
   * an order from the request outwards gives short explanations.
   */
  async minimalConflict(facts: readonly Fact[]): Promise<Fact[] | undefined> {
    const { core } = await this.test(facts);
    return core && new FactSolver(this.slice, this.clock).shrink(core);
  }

  private async test(facts: readonly Fact[]): Promise<{ core?: Fact[]; model?: () => UnitSet }> {
    const guards = facts.map((fact) => this.guardOf(fact));
    const model = await this.engine.solve(guards);
    if (!model) {
      const core = new Set(this.engine.core);
      return { core: facts.filter((_, i) => core.has(guards[i])) };
    }
    const asSet = (): UnitSet => {
      const set = new Uint8Array(this.slice.has.length);
      for (const fact of facts)
        for (const unit of unitsOf(fact)) set[unit] = Number(model(this.formula.unit(unit)));
      return set;
    };
    return { model: asSet };
  }

  private guardOf(fact: Fact): Literal {
    let guard = this.guards.get(fact);
    if (guard === undefined) {
      guard = this.engine.addVariable();
      addFact(this.formula, fact, guard);
      this.guards.set(fact, guard);
    }
    return guard;
  }

  /** Tries without each fact in turn, the last first. */
  private async shrink(core: Fact[]): Promise<Fact[]> {
    const needed = new Set<Fact>();
    let facts = core;
    for (;;) {
      const suspect = facts.findLast((fact) => !needed.has(fact));
      if (!suspect) return facts;
      const { core: fewer, model } = await this.test(facts.filter((fact) => fact !== suspect));
      needed.add(suspect);
      if (fewer) facts = fewer;
      else if (model) this.rotate(facts, suspect, model(), needed);
    }
  }

  /**
   * Model rotation. A set of units that breaks one fact alone shows that this fact is needed. Adding or
   * removing one unit often gives such a set for the next fact, so a long chain takes a single search.
   */
  private rotate(facts: readonly Fact[], first: Fact, set: UnitSet, needed: Set<Fact>): void {
    const { catalog } = this.slice.task.view;
    const mentions = new Map<number, Fact[]>();
    for (const fact of facts) for (const unit of new Set(unitsOf(fact))) append(mentions, unit, fact);
    if (holds(catalog, first, set)) return;
    const stack = unitsOf(first).map((unit) => ({ unit, undo: false }));
    for (let next = stack.pop(); next; next = stack.pop()) {
      const { unit, undo } = next;
      if (!this.slice.has[unit]) continue;
      set[unit] ^= 1;
      if (undo) continue;
      stack.push({ unit, undo: true });
      const broken = (mentions.get(unit) ?? []).filter((fact) => !holds(catalog, fact, set));
      if (broken.length !== 1 || needed.has(broken[0])) continue;
      needed.add(broken[0]);
      for (const other of unitsOf(broken[0])) if (other !== unit) stack.push({ unit: other, undo: false });
    }
  }
}
