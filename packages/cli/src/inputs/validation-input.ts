import { type Finding, WadkitError, type Warning } from "@wadkit/metadata";
import type { ValidationInput } from "@wadkit/solver";
import type { SourceOptions } from "../options/source-options.ts";
import { inspect, load, loadInstalled } from "./load.ts";

/** What is judged, and what it is held against. */
export interface JudgedOptions extends SourceOptions {
  readonly withRepo?: readonly string[];
  readonly installed?: string;
  readonly baseline?: readonly string[];
  readonly artifacts?: boolean;
}

interface Judged
  extends Pick<ValidationInput, "units" | "dependencies" | "installed" | "baseline" | "findings"> {
  readonly warnings: readonly Warning[];
}

export async function loadJudged(options: JudgedOptions): Promise<Judged> {
  checkUsage(options);
  const { repo, withRepo, baseline, artifacts } = options;
  const own = repo && (await inspect(options, { artifacts }));
  const others = withRepo && (await load({ ...options, repo: withRepo }));
  // What an earlier release's hints lead to today is no part of that release.
  const old = baseline && (await inspect({ ...options, repo: baseline }, { followHints: false }));
  const installation =
    options.installed === undefined
      ? undefined
      : await loadInstalled(options.installed, options, { manifests: !repo });
  return {
    units: own?.units ?? [],
    findings: own?.findings,
    dependencies: [...(own?.dependencies ?? []), ...(others?.units ?? [])],
    baseline: old?.units,
    installed: installation?.installed,
    warnings: [
      ...[own, others, installation].flatMap((loaded) => loaded?.warnings ?? []),
      ...(old?.findings ?? []).flatMap(gapInBaseline),
    ],
  };
}

function checkUsage({ repo, installed, artifacts, baseline }: JudgedOptions): void {
  if (repo) return;
  if (installed === undefined)
    throw new WadkitError("usage", "name a repository with --repo, or an installation with --installed");
  if (artifacts || baseline)
    throw new WadkitError(
      "usage",
      `${artifacts ? "--artifacts" : "--baseline"} needs a repository: name it with --repo`,
    );
}

/** A fault in the last release must not stop the one that mends it. */
function gapInBaseline({ rule, subject, location }: Finding): Warning[] {
  if (rule !== "broken-pointer" && rule !== "unreadable-bundle") return [];
  return [
    {
      code: "partial-baseline",
      message: `the baseline's ${subject} cannot be read, and is not compared`,
      location,
    },
  ];
}
