export type { Answer, CauseKind, Problem, Step } from "./explain/problem.ts";
export { formatGraph } from "./graph/format-graph.ts";
export type { Graph } from "./graph/graph.ts";
export type { Held, License, Minimize, Offer, Operation, Plan, Remedy } from "./plan.ts";
export { createPlanner } from "./planner.ts";
export type { Planner, PlannerInput, PlanOptions, SearchOptions } from "./planner-types.ts";
export { type Request, requestArguments, requestedIds } from "./request.ts";
export { validate } from "./validate/validate.ts";
export type { KnownFinding, PlatformVerdict, Validation, ValidationInput } from "./validate/validation.ts";
