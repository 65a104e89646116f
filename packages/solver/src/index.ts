// Planning

export type { Held, License, Minimize, Offer, Operation, Plan, Remedy } from "./plan.ts";
export { createPlanner } from "./planner.ts";
export type { Planner, PlannerInput, PlanOptions, SearchOptions } from "./planner-types.ts";
export { type Request, requestArguments, requestedIds } from "./request.ts";

// What a framework would make of a set of bundles
export { type BundleSet, unresolvedBundles } from "./resolve-bundles.ts";

// Explanations and graphs

export type { Answer, CauseKind, Problem, Step } from "./explain/problem.ts";
export { formatGraph } from "./graph/format-graph.ts";
export type { Graph, NodeState } from "./graph/graph.ts";

// Validation

export { validate } from "./validate/validate.ts";
export type { KnownFinding, PlatformVerdict, Validation, ValidationInput } from "./validate/validation.ts";
