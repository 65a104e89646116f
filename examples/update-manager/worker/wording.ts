// A plan in the words that the lists use: names for ids, and versions without their qualifiers.

import type { Unit } from "@wadkit/metadata";
import {
  type Operation,
  type Plan,
  type Planner,
  type Problem,
  type Remedy,
  readableProblem,
  withoutQualifiers,
} from "@wadkit/solver";

/** The name of each id that people choose by name, unless another id has that name too. */
export function displayNames(units: readonly Unit[]): Map<string, string> {
  const idsOf = new Map<string, Set<string>>();
  for (const { id, kind, details } of units) {
    if (details.name && (kind === "awad" || details.categories?.length))
      idsOf.set(details.name, (idsOf.get(details.name) ?? new Set<string>()).add(id));
  }
  return new Map([...idsOf].flatMap(([name, [id, other]]) => (other === undefined ? [[id, name]] : [])));
}

export function inPlainWords(plan: Plan, { unit }: Planner, names: ReadonlyMap<string, string>): Plan {
  // An id with no dot may be an ordinary word of the sentence.
  const named = (text: string): string => text.replace(/[\w-]+(\.[\w-]+)+/g, (id) => names.get(id) ?? id);
  const told = (problems: readonly Problem[]): Problem[] =>
    problems.map((problem) => {
      const readable = readableProblem(problem, unit);
      return { ...readable, steps: readable.steps.map((step) => ({ ...step, text: named(step.text) })) };
    });
  const offered = (remedies: readonly Remedy[], failure: string): Remedy[] =>
    remedies.map((remedy) => ({
      ...remedy,
      message: named(withoutQualifiers([remedy.message, failure])[0]),
    }));
  const reasonOf = ({ reason, neededBy = "" }: Operation): string => {
    const owner = unit(neededBy);
    return owner
      ? reason.replace(`${owner.id} ${owner.version.text}`, () => owner.details.name || owner.id)
      : reason;
  };
  return {
    ...plan,
    summary: named(plan.summary),
    operations: plan.operations.map((operation) => ({ ...operation, reason: reasonOf(operation) })),
    problems: told(plan.problems),
    remedies: offered(plan.remedies, plan.summary),
    held: plan.held.map((held) => ({
      ...held,
      problems: told(held.problems),
      remedies: offered(held.remedies ?? [], `${held.version} ${held.newest}`),
    })),
  };
}
