import { formatPlatform, type Platform, type TargetGap } from "@wadkit/metadata";
import type { Plan } from "../types/plan.ts";
import type { Problem } from "../types/problem.ts";

/** Marks a problem as unproven if something that was not read might have solved it. */
export function doubted(problem: Problem, gaps: readonly TargetGap[]): Problem {
  // What is wrong with a listed unit itself stays wrong.
  return problem.steps.some(({ kind }) => kind === "requires") ? doubtedAbsence(problem, gaps) : problem;
}

/** The same for a unit that may come from any of a target's locations. */
export function doubtedAbsence(problem: Problem, gaps: readonly TargetGap[]): Problem {
  const open = gaps.filter((gap) => mightSolve(gap, problem));
  if (open.length === 0) return problem;
  const [{ message, location }] = open;
  const name = location.url.slice(location.url.lastIndexOf("/") + 1);
  const others = open.length > 1 ? `, and ${open.length - 1} more like it` : "";
  const note = `This is unproven: ${message} (${name}:${location.line})${others}.`;
  return { ...problem, message: `${problem.message}\n${note}`, unproven: true };
}

function mightSolve({ mayHold }: TargetGap, { kind, subject, steps }: Problem): boolean {
  if (kind === "java" || kind === "unsupported") return false;
  if (["singleton", "forbidden"].includes(kind))
    return mayHold !== "sources" && steps.some(({ text }) => /\bpackages? /.test(text));
  if (mayHold === "sources") return subject.endsWith(".source");
  return mayHold === "anything" || !/\.feature\.(group|jar)$/.test(subject);
}

/** The start of a plan that says why there is none. */
export function failureOf(
  what: string,
  platform: Platform,
  problems: readonly Problem[],
): Pick<Plan, "status" | "summary" | "problems" | "unproven"> {
  const where = formatPlatform(platform);
  return problems.every(({ unproven }) => unproven)
    ? {
        status: "unsatisfiable",
        summary: `Unproven: cannot ${what} on ${where} from what was read, though PDE and Tycho may.`,
        problems,
        unproven: true,
      }
    : { status: "unsatisfiable", summary: `Cannot ${what} on ${where}.`, problems };
}
