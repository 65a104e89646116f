export type { Answer, CauseKind, Problem, Step } from "./explain/problem.ts";
export type { Held, License, Minimize, Offer, Operation, Plan, Remedy } from "./plan.ts";
export { createPlanner } from "./planner.ts";
export type { Planner, PlannerInput, PlanOptions, SearchOptions } from "./planner-types.ts";
export { type Request, requestArguments } from "./request.ts";
