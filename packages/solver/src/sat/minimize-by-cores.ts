import { type Cost, type Engine, type Literal, not } from "./engine.ts";

/**
 * Core-guided minimisation by MaxSAT resolution. Assume that no cost is paid. If that fails, a core
 * names costs of which one must be: take their least weight as paid, and replace it with costs that
 * charge only for a second of them. Once the assumption holds, the models that keep it are exactly
 * the cheapest. Heavy costs are assumed first, which keeps the cores few.
 */
export async function minimizeByCores(
  engine: Engine & { core: Literal[] },
  costs: readonly Cost[],
): Promise<void> {
  const weights = new Map<Literal, number>();
  for (const { literal, weight } of costs) weights.set(literal, (weights.get(literal) ?? 0) + weight);
  let threshold = costs.reduce((most, { weight }) => Math.max(most, weight), 1);
  for (;;) {
    const unpaid = [...weights].filter(([, weight]) => weight >= threshold).map(([literal]) => not(literal));
    if (await engine.solve(unpaid)) {
      if (threshold === 1) {
        for (const literal of unpaid) engine.addClause([literal]);
        return;
      }
      threshold = Math.ceil(threshold / 2);
      continue;
    }
    const core = engine.core.map(not);
    if (core.length === 0) return;
    const least = core.reduce((min, literal) => Math.min(min, weights.get(literal) ?? 0), Number.MAX_VALUE);
    for (const literal of core) weights.set(literal, (weights.get(literal) ?? 0) - least);
    engine.addClause(core);
    let anyEarlier = core[0];
    for (const literal of core.slice(1)) {
      const second = engine.addVariable();
      engine.addClause([not(anyEarlier), not(literal), second]);
      weights.set(second, least);
      const any = engine.addVariable();
      engine.addClause([not(anyEarlier), any]);
      engine.addClause([not(literal), any]);
      anyEarlier = any;
    }
  }
}
