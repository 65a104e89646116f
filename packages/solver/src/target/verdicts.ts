import { type Finding, formatPlatform, type Location, type Warning } from "@wadkit/metadata";
import { listOf } from "../explain/phrases.ts";
import { spoken } from "../explain/summary.ts";
import type { Problem } from "../types/problem.ts";
import type { FileValidationOptions } from "../types/target.ts";
import type { Validation } from "../types/validation.ts";
import { isKnown, merged } from "../validate/findings.ts";
import type { Stop } from "./platforms.ts";
import { blamedRoots, type FixedRoot, idOf } from "./roots.ts";
import { specsOf } from "./solve.ts";

/** How the units that a file lists fare on one platform. */
export interface Trial extends Stop {
  readonly roots: readonly FixedRoot[];
  readonly problems: readonly Problem[];
  /** All that they come to, if they resolve. */
  readonly units: readonly string[];
}

/** A finding that holds whatever the platform. */
export function findingAt(
  location: Location | undefined,
  fields: Pick<Finding, "rule" | "severity" | "subject" | "message">,
): Finding {
  return { ...fields, units: [], platforms: [], ...(location && { location }) };
}

export function warningFinding(rule: string, subject: string, { message, location }: Warning): Finding {
  return findingAt(location, { rule, severity: "warning", subject, message: sentence(message) });
}

/** Ids keep their case, so only a plain word gets a capital. */
function sentence(text: string): string {
  return text
    .replace(/^(the|this|there|no|of|a)\b(?= )/, (word) => word[0].toUpperCase() + word.slice(1))
    .replace(/(?<![.?])$/, ".");
}

/** The usual report from the trials of a file. `absent` are the problems that no platform changes. */
export function validationOf(
  trials: readonly Trial[],
  absent: readonly Problem[],
  others: readonly Finding[],
  { known = [], failOn, findings: given = [] }: FileValidationOptions,
): Validation {
  const minor = new Set(trials.filter((each) => each.minor).map(({ run }) => formatPlatform(run.platform)));
  const failures = merged(
    trials.flatMap((trial) =>
      trial.problems.filter((each) => !absent.includes(each)).map((each) => findingOf(each, trial)),
    ),
  ).map(
    (finding): Finding =>
      finding.platforms.every((each) => minor.has(each)) ? { ...finding, severity: "warning" } : finding,
  );
  const missing = absent.map(({ location, subject, message, unproven }) =>
    findingAt(location, {
      rule: unproven ? "unproven" : "missing-unit",
      severity: unproven ? "warning" : "error",
      subject,
      message: sentence(message),
    }),
  );
  const all = [...missing, ...failures, ...others, ...given].sort(
    (a, b) =>
      Number(b.severity === "error") - Number(a.severity === "error") ||
      (a.location?.line ?? 0) - (b.location?.line ?? 0),
  );
  const accepted = all.filter((finding) => isKnown(finding, known));
  const findings = all.filter((finding) => !accepted.includes(finding));
  const fails = findings.some(({ severity }) => severity === "error" || failOn === "warning");
  const labelsOf = (roots: readonly FixedRoot[]): string[] => [...new Set(specsOf(roots))].sort();
  return {
    format: 1,
    status: fails ? "failed" : "ok",
    findings,
    accepted,
    unitCount: new Set(trials.flatMap(({ units, roots }) => [...units, ...specsOf(roots)])).size,
    platforms: trials.map(({ run, roots, problems, units, minor: isMinor }) => ({
      platform: formatPlatform(run.platform),
      ...(isMinor && { minor: true }),
      applicable: new Set([...units, ...specsOf(roots)]).size,
      uninstallable: labelsOf(
        problems.flatMap((problem) =>
          problem.unproven || absent.includes(problem) ? [] : blamedRoots(problem, roots),
        ),
      ),
    })),
    ...(findings.some(({ rule }) => rule === "unproven") && {
      hint: "What is unproven may be no fault, and fails only with --fail-on warning.",
    }),
  };
}

function findingOf(problem: Problem, { run, roots }: Trial): Finding {
  const { kind, subject, message, location, unproven } = problem;
  const units = [...new Set(specsOf(blamedRoots(problem, roots)))];
  const isClash = kind === "singleton" || kind === "forbidden";
  const names = listOf(units.map(spoken), "and", 3) || "What is listed";
  const outcome = `${unproven ? "may not resolve" : "cannot be resolved"}${units.length > 1 ? " together" : ""}`;
  const rule =
    kind === "uses" ? "uses-conflict" : isClash && units.length > 1 ? "not-together" : "uninstallable";
  return {
    rule: unproven ? "unproven" : rule,
    severity: unproven ? "warning" : "error",
    subject: `${units.map(idOf).join(" ")}: ${subject}`,
    message: `${names} ${outcome}.\n${message}`,
    units,
    platforms: [formatPlatform(run.platform)],
    ...(location && { location }),
  };
}
