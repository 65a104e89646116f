import { type Finding, formatPlatform, type LoadedTarget, unitLabel } from "@wadkit/metadata";
import type { FileValidationOptions } from "../types/target.ts";
import type { Validation } from "../types/validation.ts";
import { merged } from "../validate/findings.ts";
import { scopesWithin } from "./lock.ts";
import { stopsOfTarget } from "./platforms.ts";
import { resolveOn } from "./resolution.ts";
import { scopeOf } from "./scope.ts";
import { type Trial, validationOf, warningFinding } from "./verdicts.ts";

export async function judgeTarget(target: LoadedTarget, options: FileValidationOptions): Promise<Validation> {
  const scope = scopeOf(target);
  const scopes = scopesWithin(scope);
  const roots = scopes.flatMap((each) => each.roots);
  const trials: Trial[] = [];
  const inclusions: Finding[] = [];
  for (const stop of stopsOfTarget(scope, options)) {
    const { members, problems, warnings } = await resolveOn(scope, stop.run);
    trials.push({ ...stop, roots, problems, units: members.map(({ unit }) => unitLabel(unit)) });
    for (const warning of warnings.filter(({ code }) => code === "missing-inclusion")) {
      const subject = warning.message.replace(/^.*? includes (\S+).*$/s, "$1");
      inclusions.push({
        ...warningFinding(warning.code, subject, warning),
        platforms: [formatPlatform(stop.run.platform)],
      });
    }
  }
  const absent = scopes.flatMap(({ missing, lacks }) => [...missing.map(({ problem }) => problem), ...lacks]);
  const files = new Set(scopes.map((each) => each.target.definition.url));
  const remarks = target.warnings
    .filter(({ location }) => location && files.has(location.url))
    .map((warning) => warningFinding("doubtful-file", warning.code, warning));
  return validationOf(trials, absent, [...merged(inclusions), ...remarks], options);
}
