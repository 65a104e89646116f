import type { PlanOptions } from "../types/planner.ts";
import { BuiltinEngine } from "./builtin-engine.ts";
import { Cdcl } from "./cdcl.ts";
import type { Clock } from "./clock.ts";
import type { Engine } from "./engine.ts";

export type EngineFactory<E extends Engine = Engine> = (clock: Clock, expectedVariables: number) => E;

export const builtinEngine: EngineFactory<BuiltinEngine> = (clock, variables) =>
  new BuiltinEngine(clock, new Cdcl(variables));

/** logic-solver takes a long time to load, so it is imported only when chosen. */
export async function chooseEngine(name: PlanOptions["engine"]): Promise<EngineFactory> {
  if (name !== "logic-solver") return builtinEngine;
  const { LogicEngine } = await import("./logic-engine.ts");
  return (clock) => new LogicEngine(clock);
}
