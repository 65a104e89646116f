import { append } from "@wadkit/metadata/internal";
import type { UnitSet } from "../catalog/unit-ids.ts";
import { BuiltinEngine } from "../sat/builtin-engine.ts";
import type { Clock } from "../sat/clock.ts";
import { type Fact, holds, unitsOf } from "../search/fact.ts";
import { addFact, Formula } from "../search/formula.ts";
import type { Slice } from "../search/slice.ts";

/**
 * From facts that fail together, some that also stop failing if any one is dropped. It tries without
 * each fact in turn, the last first, so an order from the request outwards gives short explanations.
 */
export async function shrink(slice: Slice, core: readonly Fact[], clock: Clock): Promise<Fact[]> {
  const engine = new BuiltinEngine(clock);
  const formula = new Formula(engine, slice);
  const guarded = core.map((fact) => {
    const guard = engine.addVariable();
    addFact(formula, fact, guard);
    return { fact, guard };
  });
  const units = [...new Set(core.flatMap(unitsOf))];
  const set = new Uint8Array(slice.has.length);
  const needed = new Set<Fact>();
  if (await engine.solve(guarded.map(({ guard }) => guard)))
    throw new Error("the facts of a conflict can all hold");
  for (let left = guarded; ; ) {
    const suspect = left.findLast(({ fact }) => !needed.has(fact));
    if (!suspect) return left.map(({ fact }) => fact);
    const model = await engine.solve(left.filter((each) => each !== suspect).map(({ guard }) => guard));
    if (model) {
      needed.add(suspect.fact);
      for (const unit of units) set[unit] = Number(model(formula.unit(unit)));
      rotate(
        slice,
        left.map(({ fact }) => fact),
        suspect.fact,
        set,
        needed,
      );
    } else {
      const failing = new Set(engine.core);
      left = left.filter(({ guard }) => failing.has(guard));
    }
  }
}

/**
 * Model rotation. A set of units that breaks one fact alone shows that this fact is needed. Adding or
 * removing one unit often gives such a set for the next fact, so a long chain takes a single search.
 */
function rotate(slice: Slice, facts: readonly Fact[], first: Fact, set: UnitSet, needed: Set<Fact>): void {
  const { catalog } = slice.task.view;
  const mentions = new Map<number, Fact[]>();
  for (const fact of facts)
    for (const unit of unitsOf(fact)) if (mentions.get(unit)?.at(-1) !== fact) append(mentions, unit, fact);
  const stack = unitsOf(first).map((unit) => ({ unit, undo: false }));
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { unit, undo } = next;
    if (!slice.has[unit]) continue;
    set[unit] ^= 1;
    if (undo) continue;
    const broken = (mentions.get(unit) ?? []).filter((fact) => !holds(catalog, fact, set));
    if (broken.length !== 1 || needed.has(broken[0])) {
      set[unit] ^= 1;
      continue;
    }
    needed.add(broken[0]);
    stack.push({ unit, undo: true });
    for (const other of unitsOf(broken[0])) if (other !== unit) stack.push({ unit: other, undo: false });
  }
}
