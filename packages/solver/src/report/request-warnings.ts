// Signs that a request does not say what the user meant. They come with a failure as with a plan.

import type { Filter, Unit, Warning } from "@wadkit/metadata";
import { someTest, suggest } from "@wadkit/metadata/internal";
import { filtersOf } from "../catalog/unit-filters.ts";
import { hasAny } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";
import { listOf } from "../explain/phrases.ts";
import type { Best } from "../search/find-best.ts";
import type { Task } from "../task/task.ts";

export function requestWarnings(task: Task, best: Best | undefined): Warning[] {
  return [
    ...unknownChannel(task),
    ...unknownPlatform(task.view, best),
    ...hiddenFeatures(task, best),
    ...idleExclusions(task),
  ];
}

/** A misspelt channel would otherwise look like being up to date. */
function unknownChannel({ view: { catalog }, request: { channel } }: Task): Warning[] {
  const known =
    channel === undefined
      ? []
      : [...new Set(catalog.units.flatMap((_, unit) => catalog.channelsOf(unit)))].sort();
  if (known.length === 0 || known.some((each) => each === channel)) return [];
  return [
    {
      code: "unknown-channel",
      message: `no unit is marked with channel ${channel}, only with ${listOf(known)}`,
    },
  ];
}

const eclipseNames = {
  os: "aix freebsd hpux linux macosx os/390 os/400 qnx solaris win32 z/os",
  ws: "carbon cocoa gtk motif photon win32 wpf",
  arch: "aarch64 arm ia64 ia64_32 loongarch64 PA_RISC ppc ppc64 ppc64le riscv64 s390 s390x sparc sparcv9 x86 x86_64",
};

/** On a platform that no filter names, every native part drops out of the plan without a word. */
function unknownPlatform({ catalog, platform }: View, best: Best | undefined): Warning[] {
  const filtersAmong = (units: readonly Unit[]): Filter[] => [...new Set(units.flatMap(filtersOf))];
  const own = filtersAmong((best?.units ?? []).map((unit) => catalog.units[unit]));
  return Object.entries(eclipseNames).flatMap(([key, names]) => {
    const value = platform[`osgi.${key}`];
    const namedBy = (filters: readonly Filter[]): string[] => {
      const values = new Set<string>();
      for (const filter of filters)
        someTest(
          filter,
          (test) => test.op === "=" && test.key.toLowerCase() === `osgi.${key}` && !values.add(test.value),
        );
      return [...values].sort();
    };
    const isUsual = names.split(" ").includes(value);
    const inPlan = namedBy(own);
    // A part for one other platform alone is no sign that this one needs any.
    if (value === undefined || inPlan.includes(value) || (isUsual && inPlan.length < 2)) return [];
    const named = namedBy(filtersAmong(catalog.units));
    if (named.includes(value)) return [];
    const meant = isUsual ? undefined : suggest(value, [...named, ...names.split(" ")]);
    const others =
      named.length > 0 ? `, so the plan has none of the parts that there are for ${listOf(named)}` : "";
    const message = `no metadata names the ${key} ${value}${others}${meant ? `. Did you mean --${key} ${meant}?` : ""}`;
    return [{ code: "unknown-platform", message }];
  });
}

/** A feature usually has a branding bundle whose id is the feature's short name. */
function hiddenFeatures({ goals, view: { catalog } }: Task, best: Best | undefined): Warning[] {
  const named = new Set(goals.flatMap(({ reason }) => (reason.goal.kind === "root" ? [] : [reason.goal.id])));
  return goals.flatMap(({ reason }) => {
    const { kind, id, text } = reason.goal;
    if (kind === "root" || kind === "with") return [];
    const feature = `${id}.feature.group`;
    const versions = catalog.versionsOf(feature);
    if (versions.length === 0 || named.has(feature)) return [];
    const isInPlan = hasAny(best?.has ?? catalog.isInstalled, versions);
    if (kind === "install" ? isInPlan : !isInPlan && best) return [];
    if (kind === "update" && text === id && !hasAny(catalog.isInstalled, versions)) return [];
    return [
      {
        code: "feature-not-meant",
        message: `${id} is the id of one bundle; for the feature of that name, use --${kind} ${feature}`,
      },
    ];
  });
}

function idleExclusions({ goals, view: { catalog } }: Task): Warning[] {
  return goals.flatMap(({ reason: { goal }, candidates }) => {
    if (goal.kind !== "exclude" || candidates.length > 0) return [];
    const meant = catalog.versionsOf(goal.id).length > 0 ? undefined : suggest(goal.id, catalog.ids());
    return [
      {
        code: "nothing-excluded",
        message: `--exclude ${goal.text} matches no unit${meant ? `. Did you mean ${meant}?` : ""}`,
      },
    ];
  });
}
