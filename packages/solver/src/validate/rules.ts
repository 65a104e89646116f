// What binds a unit on any platform, in the form that a witness goes by.
import type { Filter, Requirement } from "@wadkit/metadata";
import { isIdNamespace, memoised } from "@wadkit/metadata/internal";
import { mayBeBarred } from "../catalog/framework-rules.ts";
import { none, type UnitId } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";

/** A requirement that binds, with its providers on any platform. */
export interface Rule {
  readonly filter: Filter | undefined;
  readonly providers: ArrayLike<UnitId>;
}

export interface UnitRules {
  readonly needs: readonly Rule[];
  readonly bans: readonly Rule[];
  readonly singleton: boolean;
  /** A patch and a Java runtime change what other units need, so they are left to the search. */
  readonly isPlain: boolean;
}

/** A run that is longer than this is not copied. */
const longRun = 64;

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
      const run = this.hasLongRuns && necessity === "mandatory" ? this.asRun(unit, requirement) : undefined;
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
      : { filter: requirement.filter, providers: this.view.providers(requirement) },
  );

  private wirable(unit: UnitId, requirement: Requirement, rule: Rule): Rule {
    const providers = this.view.wirable(unit, requirement, this.view.providers(requirement));
    return providers === rule.providers ? rule : { filter: rule.filter, providers };
  }

  private asRun(unit: UnitId, requirement: Requirement): Rule | undefined {
    const { catalog, java } = this.view;
    const run = isIdNamespace(requirement.namespace) ? catalog.runOf(requirement) : undefined;
    if (!run || run.to - run.from <= longRun || java.onPlatform(requirement)) return undefined;
    // Only a fragment is barred to a Require-Bundle.
    if (mayBeBarred(catalog, unit, requirement) && this.hasFragment(catalog.families[run.from]))
      return undefined;
    this.numbers ??= Int32Array.from(catalog.units.keys());
    return { filter: requirement.filter, providers: this.numbers.subarray(run.from, run.to) };
  }

  private readonly hasFragment = memoised((family: UnitId): boolean =>
    this.view.catalog.siblingsOf(family).some((unit) => this.view.catalog.hostOf(unit)),
  );
}
