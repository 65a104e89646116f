import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { runs } from "../testing/random-world.ts";
import { BuiltinEngine } from "./builtin-engine.ts";
import { Clock } from "./clock.ts";
import { not } from "./engine.ts";
import { LogicEngine } from "./logic-engine.ts";

function loaded(Engine, variables, clauses) {
  const engine = new Engine(new Clock());
  for (let i = 0; i < variables; i++) engine.addVariable();
  for (const clause of clauses) engine.addClause(clause);
  return engine;
}

async function granted(engine, literals) {
  const grants = [];
  const wishes = {
    options(wish) {
      grants.length = wish;
      if (wish < literals.length) grants[wish] = false;
      return wish < literals.length ? [literals[wish]] : undefined;
    },
    grant(wish) {
      grants[wish] = true;
    },
  };
  return (await engine.grant(wishes)) ? grants : undefined;
}

const literalOf = (variables) => fc.integer({ min: 2, max: 2 * variables + 1 });
const models = Array.from(
  { length: 256 },
  (_, bits) => (literal) => ((bits >> ((literal >> 1) - 1)) & 1) !== (literal & 1),
);
const small = fc.record({
  clauses: fc.array(fc.array(literalOf(8), { minLength: 1, maxLength: 4 }), { maxLength: 30, size: "max" }),
  literals: fc.array(literalOf(8), { maxLength: 8 }),
});
const modelsOf = (clauses) => models.filter((model) => clauses.every((clause) => clause.some(model)));

describe.each([
  [BuiltinEngine, 500],
  [LogicEngine, 25],
])("%o", (Engine, count) => {
  it("grants just the wishes that brute force does", () =>
    fc.assert(
      fc.asyncProperty(small, async ({ clauses, literals }) => {
        let left = modelsOf(clauses);
        const isSolvable = left.length > 0;
        const expected = literals.map((literal) => {
          const keeping = left.filter((model) => model(literal));
          if (keeping.length > 0) left = keeping;
          return keeping.length > 0;
        });
        expect(await granted(loaded(Engine, 8, clauses), literals)).toEqual(
          isSolvable ? expected : undefined,
        );
      }),
      runs(count),
    ));
});

it("gives a core that fails by itself", () =>
  fc.assert(
    fc.asyncProperty(small, async ({ clauses, literals }) => {
      const engine = loaded(BuiltinEngine, 8, clauses);
      const model = await engine.solve(literals);
      if (model)
        return void expect(
          [...clauses, ...literals.map((each) => [each])].every((clause) => clause.some(model)),
        ).toBe(true);
      expect(literals).toEqual(expect.arrayContaining(engine.core));
      expect(modelsOf([...clauses, ...engine.core.map((each) => [each])])).toEqual([]);
    }),
    runs(500),
  ));

it("agrees with MiniSat on 3-SAT at the threshold, past restarts and the forgetting of clauses", async () => {
  const variables = 170;
  const verdicts = new Set();
  for (let seed = 1; seed <= 6; seed++) {
    const numbers = fc.sample(fc.noBias(literalOf(variables)), { seed, numRuns: 3 * 724 });
    const clauses = Array.from({ length: 724 }, (_, i) => numbers.slice(3 * i, 3 * i + 3));
    const wishes = numbers.slice(0, 12).map(not);
    const ours = await granted(loaded(BuiltinEngine, variables, clauses), wishes);
    expect(ours).toEqual(await granted(loaded(LogicEngine, variables, clauses), wishes));
    verdicts.add(ours === undefined);
  }
  expect(verdicts.size).toBe(2);
});

it("reports a full heap in logic-solver as a limit, and prints nothing", async () => {
  const log = vi.spyOn(console, "log");
  const clauses = Array.from({ length: 10_000 }, (_, i) =>
    Array.from({ length: 100 }, (_, k) => 200 * i + 2 * k + 2),
  );
  await expect(loaded(LogicEngine, 1_000_000, clauses).solve([])).rejects.toMatchObject({ code: "limit" });
  expect(log).not.toHaveBeenCalled();
});
