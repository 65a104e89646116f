// What `import … from "wadkit"` gives: every promised name of the three libraries, as on Node.

// The solver and the engine each have a `Step`.
export type { Step as ActionStep } from "@wadkit/engine";
export * from "@wadkit/engine";
export * from "@wadkit/metadata";
export * from "@wadkit/metadata/node";
export { inspectRepositories, loadRepositories, loadTarget } from "@wadkit/metadata/node";
export type { KnownFinding, Step } from "@wadkit/solver";
export * from "@wadkit/solver";
