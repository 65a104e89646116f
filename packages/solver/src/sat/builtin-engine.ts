import type { Clock } from "../clock.ts";
import { Cdcl } from "./cdcl.ts";
import { type Cost, type Engine, FALSE, type Literal, type Model, not, type Wishes } from "./engine.ts";
import { grantOneByOne } from "./grant-one-by-one.ts";
import { minimizeByCores } from "./minimize-by-cores.ts";

/** Conflicts between looks at the clock, and the unit of the restart sequence. */
const stride = 100;

/** Deciding in the order of the wishes is abandoned after this many conflicts with no new wish reached. */
const patience = 500;

/** The default engine. It takes wishes as its decisions, so that one search settles them all. */
export class BuiltinEngine implements Engine {
  /** After `solve` has found no model: some of the assumptions that cannot hold together. */
  core: Literal[] = [];
  private readonly solver: Cdcl;
  private readonly clock: Clock;

  constructor(clock: Clock, expectedVariables?: number) {
    this.clock = clock;
    this.solver = new Cdcl(expectedVariables);
  }

  addVariable(): Literal {
    return this.solver.addVariable();
  }

  addClause(literals: readonly Literal[]): void {
    this.solver.addClause(literals);
  }

  /** A quick test by propagation alone. If true, the literal holds in no model; if false, it may. */
  refutes(literal: Literal): boolean {
    const { solver } = this;
    if (!solver.settle() || solver.values[literal] === -1) return true;
    solver.decide(literal);
    const fails = solver.propagate() !== 0;
    solver.backtrack(0);
    if (fails) solver.addClause([not(literal)]);
    return fails;
  }

  async solve(assumptions: readonly Literal[]): Promise<Model | undefined> {
    const { solver } = this;
    try {
      for (let run = 1; ; run++) {
        await this.clock.tick();
        const found = this.search(assumptions, solver.conflicts + stride * luby(run));
        if (found === false) return undefined;
        if (found) return snapshot(solver.values);
        solver.restart(assumptions.length);
      }
    } finally {
      solver.backtrack(0);
    }
  }

  async grant(wishes: Wishes): Promise<boolean> {
    const search = new OrderedSearch(this.solver, wishes);
    let found: boolean | undefined;
    while (found === undefined && !search.isStuck()) {
      await this.clock.tick();
      found = search.run(this.solver.conflicts + stride);
    }
    this.solver.backtrack(0);
    // A fixed order is hopeless on a hard instance, which needs free decisions and restarts.
    return found ?? grantOneByOne(this, wishes);
  }

  minimize(costs: readonly Cost[]): Promise<void> {
    return minimizeByCores(this, costs);
  }

  /** Whether there is a model, or `undefined` if the conflicts reach `limit` first. */
  private search(assumptions: readonly Literal[], limit: number): boolean | undefined {
    const { solver } = this;
    this.core = [];
    while (solver.settle()) {
      if (solver.conflicts >= limit) return undefined;
      const assuming = solver.level < assumptions.length;
      const literal = assuming ? assumptions[solver.level] : solver.nextBranch();
      if (!assuming && literal === FALSE) return true;
      if (solver.values[literal] === -1) {
        this.core = [literal, ...solver.decisionsAgainst(literal)];
        return false;
      }
      solver.decide(literal);
    }
    return false;
  }
}

/**
 * Decides each wish's best open option in turn, and then sets all else false. An option is passed over
 * only when earlier grants imply its negation, so the first model found is the best one.
 */
class OrderedSearch {
  private readonly solver: Cdcl;
  private readonly wishes: Wishes;
  /** For each decision level, the step at which it was opened. */
  private readonly steps: number[] = [];
  /** The number of a wish. Past the last wish, it counts on through the variables. */
  private step = 0;
  private wishCount = Number.POSITIVE_INFINITY;
  private furthest = 0;
  private conflictsAtFurthest: number;

  constructor(solver: Cdcl, wishes: Wishes) {
    this.solver = solver;
    this.wishes = wishes;
    this.conflictsAtFurthest = solver.conflicts;
  }

  isStuck(): boolean {
    return this.solver.conflicts - this.conflictsAtFurthest > patience;
  }

  run(limit: number): boolean | undefined {
    const { solver, steps } = this;
    while (solver.settle()) {
      if (solver.level < steps.length) {
        this.step = steps[solver.level];
        steps.length = solver.level;
        if (this.step < this.wishCount) this.wishCount = Number.POSITIVE_INFINITY;
      }
      if (solver.conflicts >= limit) return undefined;
      const literal = this.nextDecision();
      if (literal === FALSE) return true;
      if (this.step > this.furthest) {
        this.furthest = this.step;
        this.conflictsAtFurthest = solver.conflicts;
      }
      steps.push(this.step);
      solver.decide(literal);
    }
    return false;
  }

  private nextDecision(): Literal {
    const { values, variables } = this.solver;
    for (; this.step < this.wishCount; this.step++) {
      const options = this.wishes.options(this.step);
      if (!options) {
        this.wishCount = this.step;
        break;
      }
      let best = 0;
      while (best < options.length && values[options[best]] === -1) best++;
      if (best === options.length) continue;
      if (values[options[best]] === 0) return options[best];
      this.wishes.grant(this.step, best);
    }
    for (; this.step - this.wishCount < variables; this.step++) {
      const literal = (this.step - this.wishCount) * 2;
      if (values[literal] === 0) return not(literal);
    }
    return FALSE;
  }
}

function snapshot(values: Int8Array): Model {
  const copy = values.slice();
  return (literal) => copy[literal] === 1;
}

/** 1, 1, 2, 1, 1, 2, 4, 1, … */
function luby(index: number): number {
  const power = 2 ** (31 - Math.clz32(index));
  return index === 2 * power - 1 ? power : luby(index - power + 1);
}
