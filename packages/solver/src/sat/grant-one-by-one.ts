import { type Engine, not, type Wishes } from "./engine.ts";

/** Settles wishes with at most one search for each option. An option that the last model has needs none. */
export async function grantOneByOne(engine: Engine, wishes: Wishes): Promise<boolean> {
  // Grants hang on this variable, so that they do not bind whoever uses the engine next.
  const granted = engine.addVariable();
  let model = await engine.solve([granted]);
  if (!model) return false;
  for (let wish = 0, options = wishes.options(0); options; options = wishes.options(++wish)) {
    for (const [index, option] of options.entries()) {
      model = model(option) ? model : ((await engine.solve([granted, option])) ?? model);
      if (!model(option)) continue;
      engine.addClause([not(granted), option]);
      wishes.grant(wish, index);
      break;
    }
  }
  engine.addClause([not(granted)]);
  return true;
}
