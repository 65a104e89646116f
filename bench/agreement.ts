import { createPlatform, type Unit, unitLabel } from "@wadkit/metadata";
import { loadRepositories } from "@wadkit/metadata/node";
import { createPlanner, type Plan } from "@wadkit/solver";
import { askP2 } from "./peer.ts";

export const platform = createPlatform({ os: "linux", ws: "gtk", arch: "x86_64" });

export interface Agreement {
  readonly features: number;
  /** The features for which one of us has a plan and the other has none. */
  readonly wrongVerdicts: readonly string[];
  /** The features whose plan fails p2's own check. */
  readonly rejected: readonly string[];
  readonly same: number;
  readonly tied: number;
  /** The features whose plans differ in any other way. */
  readonly different: readonly string[];
}

export type Likeness = "same" | "tied" | "different";

/** Plans are tied if they are the same size, and differ only in which of several ids provides something. */
export function likeness(ours: readonly string[], theirs: readonly string[]): Likeness {
  const idsOnlyIn = (a: readonly string[], b: ReadonlySet<string>): string[] =>
    a.filter((label) => !b.has(label)).map((label) => label.split("/")[0]);
  const [mine, yours] = [idsOnlyIn(ours, new Set(theirs)), idsOnlyIn(theirs, new Set(ours))];
  if (mine.length !== yours.length || mine.some((id) => yours.includes(id))) return "different";
  return mine.length === 0 ? "same" : "tied";
}

/** Every version of every feature, or so many of them at even intervals. */
export function featuresOf(units: readonly Unit[], sample = Number.POSITIVE_INFINITY): string[] {
  const all = [...new Set(units.filter(({ id }) => id.endsWith(".feature.group")).map(unitLabel))].sort();
  return all.length <= sample
    ? all
    : Array.from({ length: sample }, (_, i) => all[Math.floor((i * all.length) / sample)]);
}

/** Plans each feature with p2 and with Wadkit, and has p2 check our plans. */
export async function compareWithP2(repository: string, sample?: number): Promise<Agreement> {
  const { units } = await loadRepositories([repository]);
  const planner = createPlanner({ units, platform });
  const answers = askP2(
    repository,
    "--requests",
    featuresOf(units, sample).map((name) => ({ name, install: [name] })),
  );
  const plans: Plan[] = [];
  for (const { install } of answers) plans.push(await planner.plan({ install }));
  const pairs = answers.map((answer, i) => ({ ...answer, ours: plans[i] }));
  const solved = pairs.filter(({ status, ours }) => status === "ok" && ours.status === "ok");
  const verdicts = askP2(
    repository,
    "--verify",
    solved.map(({ name, install, ours }) => ({ name, install, units: ours.units })),
  );
  const that = (kind: Likeness): string[] =>
    solved.filter(({ ours, add }) => likeness(ours.units, add) === kind).map(({ name }) => name);
  return {
    features: answers.length,
    wrongVerdicts: pairs.filter(({ status, ours }) => status !== ours.status).map(({ name }) => name),
    rejected: verdicts.filter(({ status }) => status !== "ok").map(({ name }) => name),
    same: that("same").length,
    tied: that("tied").length,
    different: that("different"),
  };
}
