// What binds a unit on any platform, in the form that a witness goes by.
import { type Filter, namespaces, type Requirement } from "@wadkit/metadata";
import { isIdNamespace, memoised } from "@wadkit/metadata/internal";
import { isExtension, mayBeBarred, takesFragments } from "../catalog/framework-rules.ts";
import { none, type UnitId, type UnitSet } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";

/** A requirement that binds, with its providers on any platform. */
export interface Rule {
  readonly filter: Filter | undefined;
  readonly providers: ArrayLike<UnitId>;
  /** They are a long run of builds. */
  readonly isRun: boolean;
}

/** The first of some units that is in a set, or -1. */
export function firstIn(set: UnitSet, units: ArrayLike<UnitId>): UnitId {
  for (let i = 0; i < units.length; i++) if (set[units[i]] === 1) return units[i];
  return -1;
}

export interface UnitRules {
  readonly needs: readonly Rule[];
  readonly bans: readonly Rule[];
  readonly singleton: boolean;
  /** A patch and a Java runtime change what other units need, so they are left to the search. */
  readonly isPlain: boolean;
}

/** A run that is longer than this is not copied. */
const longRun = 16;

/** The rules of each unit. They hold for every view of one catalog that has the same Java. */
export class Rules {
  private readonly view: View;
  private readonly known: (UnitRules | undefined)[];
  /** Reused, so that each unit costs one array of just the right size. */
  private readonly found: Rule[] = [];
  private readonly hasLongRuns: boolean;
  /** Each unit's number at its own place, so that a part of it lists a run. */
  private numbers: Int32Array | undefined;

  constructor(view: View) {
    const { families, size } = view.catalog;
    this.view = view;
    this.known = new Array(size);
    this.hasLongRuns = families.some((family, unit) => unit - family > longRun);
  }

  of(unit: UnitId): UnitRules {
    return this.known[unit] ?? this.find(unit);
  }

  private find(unit: UnitId): UnitRules {
    const { view, found } = this;
    const { catalog } = view;
    const { requires, singleton, patch, unsupported } = catalog.units[unit];
    let bans: readonly Rule[] = none;
    let count = 0;
    for (let i = 0; i < requires.length; i++) {
      const requirement = requires[i];
      const { necessity } = requirement;
      if (necessity !== "mandatory" && necessity !== "forbidden") continue;
      const run = this.hasLongRuns ? this.asRun(unit, requirement) : undefined;
      const rule = run ?? this.shared(requirement);
      if (!rule) continue;
      if (necessity === "forbidden") bans = bans.concat(rule);
      else
        found[count++] =
          run || !mayBeBarred(catalog, unit, requirement) ? rule : this.wirable(unit, requirement, rule);
    }
    const isPlain = !patch && unsupported.length === 0 && !view.java.runtimes.includes(unit);
    const rules = { needs: found.slice(0, count), bans, singleton, isPlain };
    this.known[unit] = rules;
    return rules;
  }

  private readonly shared = memoised((requirement: Requirement): Rule | null =>
    requirement.necessity !== "forbidden" && this.view.java.onPlatform(requirement)
      ? null
      : { filter: requirement.filter, providers: this.view.providers(requirement), isRun: false },
  );

  private wirable(unit: UnitId, requirement: Requirement, rule: Rule): Rule {
    const providers = this.view.wirable(unit, requirement, this.view.providers(requirement));
    return providers === rule.providers ? rule : { ...rule, providers };
  }

  private asRun(unit: UnitId, requirement: Requirement): Rule | undefined {
    const { catalog, java } = this.view;
    const { namespace, name = "", necessity, role } = requirement;
    const run = catalog.runOf(requirement);
    if (!run || run.to - run.from <= longRun) return undefined;
    const family = catalog.families[run.from];
    const mayBeJavas =
      namespace === namespaces.environment || (namespace === namespaces.package && java.mayExport(name));
    if (mayBeJavas || java.includes(family) || (necessity !== "forbidden" && java.onPlatform(requirement)))
      return undefined;
    const mayLoseSome =
      role === "host" || (necessity === "mandatory" && mayBeBarred(catalog, unit, requirement));
    if (
      mayLoseSome &&
      !(isIdNamespace(namespace) && this.areOpenBundles(family) && !isExtension(catalog, unit))
    )
      return undefined;
    this.numbers ??= Int32Array.from(catalog.units.keys());
    return { filter: requirement.filter, providers: this.numbers.subarray(run.from, run.to), isRun: true };
  }

  /** Whether any bundle could require any version of an id, and any fragment attach to it. */
  private readonly areOpenBundles = memoised((family: UnitId): boolean => {
    const { catalog } = this.view;
    return catalog
      .siblingsOf(family)
      .every((unit) => !catalog.hostOf(unit) && takesFragments(catalog.units[unit]));
  });
}
