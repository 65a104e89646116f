import type { Unit } from "@wadkit/metadata";
import { groupBy } from "@wadkit/metadata/internal";
import type { Problem, Step } from "../types/problem.ts";
import { renderSteps } from "./render.ts";

/** An OSGi version that has a qualifier. */
const qualified = /(?<![\w.])(\d+\.\d+\.\d+)\.[\w-]+/g;

/** A version with or without one, but not the bound of a range, nor the start of "1.0.0 or newer". */
const exact = /(?<![\w.])(\d+\.\d+\.\d+)(?:\.[\w-]+|(?!\d|,\d|[\])]| or newer))/g;

/** Texts that are read together, less each qualifier that is not the difference between two of their versions. */
export function withoutQualifiers(texts: readonly string[]): string[] {
  const seen = groupBy([...texts.join(" ").matchAll(exact)], ([, base]) => base);
  const differs = (base: string): boolean => new Set(seen.get(base)?.map(([whole]) => whole)).size > 1;
  return texts.map((text) => text.replace(qualified, (whole, base) => (differs(base) ? whole : base)));
}

/**
 * A problem as people read it best: features by their names, versions without the qualifiers that do not
 * matter, and no step repeating what the last has just named. `unitOf` is a planner's `unit`.
 */
export function readableProblem(problem: Problem, unitOf: (label: string) => Unit | undefined): Problem {
  const awads = problem.steps
    .flatMap(({ units }) => units.flatMap((label) => unitOf(label) ?? []))
    .filter(({ kind }) => kind === "awad");
  const names = new Map<string, string>();
  for (const [name, same] of groupBy(awads, ({ details }) => details.name))
    if (name && same.every(({ id }) => id === same[0].id)) names.set(same[0].id, name.replace(/\s+/g, " "));

  const above: string[] = [];
  const brief = problem.steps.map(({ depth, units: [label = "", ...others], text }) => {
    above[depth] = text;
    const subject = `${label.replace(/\/(?=[^/]*$)/, " ")} `;
    const repeats =
      depth > 0 &&
      others.length === 0 &&
      text.startsWith(subject) &&
      `${above[depth - 1]} `.endsWith(` ${subject}`);
    return repeats ? `which ${text.slice(subject.length).replace(/^\(installed\) /, "")}` : text;
  });
  // Whether a qualifier matters is judged for each id apart.
  const versionsOf = new Map<string, Set<string>>();
  const mentions = /([\w.-]+) ((?:[[(]?\d+\.\d+\.\d+[\w.,-]*[\])]?(?: (?:and|to|or) )?)+)/g;
  for (const [, id, versions] of problem.steps
    .map(({ text }) => text)
    .join("\n")
    .matchAll(mentions))
    versionsOf.set(id, (versionsOf.get(id) ?? new Set<string>()).add(versions));
  const isCause = (step: Step): boolean => !["request", "installed", "requires"].includes(step.kind);
  const ofSubject = [
    ...(versionsOf.get(problem.subject.replace(/^package /, "")) ?? []),
    ...problem.steps.filter(isCause).map(({ text }) => text),
  ];
  const steps = problem.steps.map((step, i) => {
    // The version that was asked for is in no step, so it may differ from these in the qualifier alone.
    if (step.kind === "version" && step.depth === 0) return step;
    const shortened = brief[i].replace(mentions, (_, id, versions) => {
      const isOfSubject = isCause(step) || problem.subject.endsWith(id);
      const rivals = [...(versionsOf.get(id) ?? []), ...(isOfSubject ? ofSubject : [])];
      return `${names.get(id) ?? id} ${withoutQualifiers([versions, ...rivals])[0]}`;
    });
    return {
      ...step,
      text: shortened.replace(/[\w.-]*\w/g, (word) => (word.includes(".") && names.get(word)) || word),
    };
  });
  const rest = problem.message.slice(renderSteps(problem.steps).length);
  return { ...problem, steps, message: renderSteps(steps) + rest };
}
