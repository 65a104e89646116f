// Nearly every unit can be installed in the most obvious way: take what it needs, and where there is a choice, the
// first candidate that fits. A set of units that is built so, and can be wired, is a *witness* for each unit in it.
// That costs a step for each requirement and no search, which is left for the few units that get no witness.
import type { Filter, Requirement } from "@wadkit/metadata";
import { memoised } from "@wadkit/metadata/internal";
import type { Catalog } from "../catalog/catalog.ts";
import { singletonsStandAlone } from "../catalog/framework-rules.ts";
import { hasAny, type UnitId, type UnitSet } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";

/** A requirement that binds, with its providers on any platform. */
interface Rule {
  readonly filter: Filter | undefined;
  readonly forbids: boolean;
  readonly providers: readonly UnitId[];
}

/** The rules of each unit. They hold for every view of one catalog that has the same Java. */
export type Rules = (unit: UnitId) => readonly Rule[];

export function rulesOf(view: View): Rules {
  const { catalog, java } = view;
  const shared = memoised((requirement: Requirement): Rule | null => {
    const forbids = requirement.necessity === "forbidden";
    if (!forbids && java.onPlatform(requirement)) return null;
    return { filter: requirement.filter, forbids, providers: view.providers(requirement) };
  });
  const known: (readonly Rule[] | undefined)[] = new Array(catalog.size);
  const rules: Rule[] = [];

  function find(unit: UnitId): Rule[] {
    const { requires } = catalog.units[unit];
    let count = 0;
    for (let i = 0; i < requires.length; i++) {
      const requirement = requires[i];
      const binds = requirement.necessity === "mandatory" || requirement.necessity === "forbidden";
      const rule = binds ? shared(requirement) : null;
      if (!rule) continue;
      const providers = rule.forbids ? rule.providers : view.wirable(unit, requirement, rule.providers);
      rules[count++] = providers === rule.providers ? rule : { ...rule, providers };
    }
    return rules.slice(0, count);
  }

  return (unit) => {
    known[unit] ??= find(unit);
    return known[unit];
  };
}

/** A set of units that meets all their requirements, and grows by one unit and what that needs. */
export class Witness {
  readonly units: UnitId[] = [];
  readonly has: UnitSet;
  private readonly view: View;
  private readonly catalog: Catalog;
  private readonly rules: Rules;
  /** By unit: how many in the set forbid it. */
  private readonly bans: Int32Array;
  /** By family: how many of its versions are in the set, and how many of those are singletons. */
  private readonly members: Int32Array;
  private readonly singletons: Int32Array;
  /** By unit: 1 if it may be in a witness, -1 if not, 0 if not yet known. */
  private readonly eligible: Int8Array;

  constructor(view: View, rules: Rules) {
    const { size } = view.catalog;
    this.view = view;
    this.catalog = view.catalog;
    this.rules = rules;
    this.has = new Uint8Array(size);
    this.eligible = new Int8Array(size);
    [this.bans, this.members, this.singletons] = [0, 1, 2].map(() => new Int32Array(size));
  }

  /** False, with nothing changed, if the obvious way fails. */
  add(unit: UnitId): boolean {
    const { units, has, view } = this;
    const before = units.length;
    const choices: (readonly UnitId[])[] = [];
    let fits = has[unit] === 1 || this.take(unit);
    for (let next = before, chosen = 0; fits && (next < units.length || chosen < choices.length); ) {
      // A choice waits until all that involves none is taken.
      if (next === units.length) {
        const providers = choices[chosen++];
        fits = hasAny(has, providers) || providers.some((each) => this.take(each));
        continue;
      }
      const rules = this.rules(units[next++]);
      for (let i = 0; fits && i < rules.length; i++) {
        const { filter, forbids, providers } = rules[i];
        if (forbids || (filter && !view.applies(filter))) continue;
        if (providers.length > 1) choices.push(providers);
        else fits = providers.length === 1 && (has[providers[0]] === 1 || this.take(providers[0]));
      }
    }
    if (!fits) this.cutTo(before);
    return fits;
  }

  cutTo(length: number): void {
    while (this.units.length > length) this.count(this.units.pop() as UnitId, -1);
  }

  private take(unit: UnitId): boolean {
    this.eligible[unit] ||= this.isEligible(unit) ? 1 : -1;
    if (this.eligible[unit] < 0 || this.bans[unit] > 0 || this.isExcluded(unit)) return false;
    if (this.count(unit, 1)) {
      this.units.push(unit);
      return true;
    }
    this.count(unit, -1);
    return false;
  }

  /** A patch and a Java runtime change what other units need, so they are left to the search. */
  private isEligible(unit: UnitId): boolean {
    const { view } = this;
    const { patch, unsupported } = this.catalog.units[unit];
    return view.admits(unit) && !patch && unsupported.length === 0 && !view.java.runtimes.includes(unit);
  }

  private isExcluded(unit: UnitId): boolean {
    const { catalog } = this;
    const family = catalog.families[unit];
    if (this.members[family] === 0) return false;
    // A host takes one version of a fragment, and the others would not resolve.
    if (catalog.hostOf(unit)) return true;
    const { singleton } = catalog.units[unit];
    const hasSingleton = this.singletons[family] > 0;
    return singleton === hasSingleton ? singleton : singletonsStandAlone(catalog, family);
  }

  /** Notes that a unit comes or goes. False if it forbids one that is there. */
  private count(unit: UnitId, step: 1 | -1): boolean {
    const { catalog, has, bans } = this;
    const family = catalog.families[unit];
    has[unit] = step > 0 ? 1 : 0;
    this.members[family] += step;
    if (catalog.units[unit].singleton) this.singletons[family] += step;
    let isWelcome = true;
    const rules = this.rules(unit);
    for (let i = 0; i < rules.length; i++) {
      const { filter, forbids, providers } = rules[i];
      if (!forbids || !this.view.applies(filter)) continue;
      for (let at = 0; at < providers.length; at++) {
        if (providers[at] === unit) continue;
        bans[providers[at]] += step;
        if (has[providers[at]] === 1) isWelcome = false;
      }
    }
    return isWelcome;
  }
}
