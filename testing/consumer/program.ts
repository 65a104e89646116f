// A user's program, which is compiled against the packed libraries.
import { applyPlan } from "@wadkit/engine";
import { type ErrorCode, WadkitError } from "@wadkit/metadata";
import { hostPlatform, loadRepositories } from "@wadkit/metadata/node";
import { createPlanner, type Plan, type Request } from "@wadkit/solver";

const [site] = process.argv.slice(2);
const { units } = await loadRepositories([site]);
const planner = createPlanner({ units, platform: hostPlatform() });
const request: Request = { install: ["com.example.charts"] };
const plans: Plan[] = [await planner.plan(request), await planner.plan(request, { engine: "logic-solver" })];
const code: ErrorCode | undefined = await loadRepositories([`${site}/absent.xml`]).then(
  () => undefined,
  (error: unknown) => (error instanceof WadkitError ? error.code : undefined),
);

// @ts-expect-error The types have not decayed to `any`.
plans[0].status satisfies number;

console.log(...plans.map(({ status }) => status), code, typeof applyPlan);
