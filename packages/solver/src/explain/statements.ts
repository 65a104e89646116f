// The sentence for each kind of fact.

import { namespaces, type Requirement } from "@wadkit/metadata";
import type { Catalog } from "../catalog/catalog.ts";
import type { Goal } from "../catalog/goal.ts";
import { type Need, requirementOf } from "../catalog/need.ts";
import type { UnitId } from "../catalog/unit-ids.ts";
import { JAVA, type UsesConflict } from "../catalog/uses-conflict.ts";
import type { Step } from "../types/problem.ts";
import { demandOf, listOf, nameOf, namesOf, versionsOf } from "./phrases.ts";
import { spoken } from "./summary.ts";

export interface Statement {
  readonly kind: Step["kind"];
  /** Present if the fact is itself a cause. */
  readonly subject?: string;
  readonly text: string;
}

/** The same need of one or more versions of an id, newest first. `who` names those versions. */
export function needStatement(
  catalog: Catalog,
  needs: readonly Need[],
  who: string,
  plural: boolean,
): Statement {
  const [{ owner, reason, necessity, given }] = needs;
  const verb = (one: string, many: string): string => `${who} ${plural ? many : one}`;
  const { id, unsupported } = catalog.units[owner];
  switch (reason.kind) {
    case "unsupported":
      return {
        kind: "unsupported",
        subject: id,
        text: `${verb("has", "have")} metadata that cannot be evaluated: ${listOf(unsupported)}`,
      };
    case "downgrade": {
      const from = catalog.units[reason.installed].version.text;
      const beside = needs[0].candidates.length > 0 ? ", unless that stays too" : "";
      return {
        kind: "downgrade",
        subject: id,
        text: `${who} would be a downgrade from the installed ${from}${beside}`,
      };
    }
    case "support":
      return {
        kind: "not-pulled",
        subject: id,
        text: `${who} can be installed only if a greedy requirement brings it in`,
      };
    case "displaced":
      return {
        kind: "wiring",
        subject: id,
        text: `${who} cannot attach beside ${namesOf(catalog, given)}, since a host takes only the newest version of a fragment`,
      };
    case "uses": {
      const beside = given.length > 0 ? ` beside ${namesOf(catalog, given)}` : "";
      const text = `${who} cannot be wired${beside}: ${usesText(catalog, reason.conflict)}`;
      return { kind: "uses", subject: `package ${reason.conflict.packageName}`, text };
    }
  }
  if (necessity === "forbidden") {
    const others = [...new Set(needs.flatMap(({ candidates }) => candidates))];
    const text = `${verb("forbids", "forbid")} ${namesOf(catalog, others)}: they cannot be installed together`;
    return { kind: "forbidden", subject: catalog.units[others[0]].id, text };
  }
  const requirements = needs.flatMap((need) => requirementOf(need) ?? []).reverse();
  const patches = given.filter((unit) => catalog.units[unit].patch);
  const patched = patches.length > 0 ? `, as patched by ${namesOf(catalog, patches)}` : "";
  return { kind: "requires", text: `${verb(...verbs(requirements[0]))} ${demandOf(requirements)}${patched}` };
}

function verbs({ role, namespace }: Requirement): [string, string] {
  if (namespace === namespaces.environment) return ["needs", "need"];
  if (role === "member") return ["includes", "include"];
  return role === "host" ? ["is a fragment of", "are fragments of"] : ["requires", "require"];
}

function usesText(catalog: Catalog, { packageName, own, other, through }: UsesConflict): string {
  const name = (unit: UnitId): string => (unit === JAVA ? "Java" : nameOf(catalog, unit));
  const gets = `it gets package ${packageName} from ${name(own)}`;
  if (other === undefined) return `${gets}, which gives up that export for an import of its own`;
  if (through.length === 0) return `${gets}, and a fragment of it from ${name(other)}`;
  const way = through.map((step) => `${step.name} from ${name(step.provider)}`).join(", which uses ");
  return `${gets}, but also ${way}, which uses ${packageName} from ${name(other)}`;
}

/** A goal, or the prohibition that an uninstall or an update makes. */
export function goalStatement(catalog: Catalog, goal: Goal, { necessity, candidates }: Need): Statement {
  const { id, kind, installed } = goal;
  if (kind === "exclude")
    return { kind: "excluded", subject: id, text: `but ${spoken(goal.text)} is excluded` };
  if (necessity === "forbidden" && kind === "uninstall") {
    return { kind: "uninstall", subject: id, text: `but ${id} is to be uninstalled` };
  }
  if (necessity === "forbidden") {
    return { kind: "replace", subject: id, text: `but an update replaces ${namesOf(catalog, candidates)}` };
  }
  if (installed !== undefined && candidates.includes(installed) && kind !== "install" && kind !== "with") {
    return { kind: "installed", text: `${nameOf(catalog, installed)} is installed, and has to stay` };
  }
  const isRenamed = candidates.some((unit) => catalog.units[unit].id !== id);
  const versions = isRenamed
    ? `as ${namesOf(catalog, candidates, "or")}`
    : `at ${versionsOf(catalog, candidates)}`;
  const isPinned = goal.requirement.range.text !== "" && candidates.length === 1;
  return {
    kind: "request",
    text: isPinned
      ? `${nameOf(catalog, candidates[0])} is asked for`
      : `${id} is asked for, here ${versions}`,
  };
}

export function singletonStatement(catalog: Catalog, versions: readonly UnitId[]): Statement {
  const { id } = catalog.units[versions[0]];
  const clash =
    versions.length > 2 ? "and no one version suits them all" : `not both ${versionsOf(catalog, versions)}`;
  return { kind: "singleton", subject: id, text: `but only one version of ${id} can be installed, ${clash}` };
}
