// Nearly every unit can be installed in the most obvious way: take what it needs, and where there is a choice, the
// first candidate that fits. A set of units that is built so, and can be wired, is a *witness* for each unit in it.
// That costs a step for each requirement and no search, which is left for the few units that get no witness.
import type { Filter, Requirement } from "@wadkit/metadata";
import { memoised } from "@wadkit/metadata/internal";
import type { Catalog } from "../catalog/catalog.ts";
import { singletonsStandAlone } from "../catalog/framework-rules.ts";
import { patchedRequirements } from "../catalog/patches.ts";
import { hasAny, none, type UnitId, type UnitSet } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";

/** A requirement that binds, with its providers on any platform. */
interface Rule {
  readonly filter: Filter | undefined;
  readonly providers: readonly UnitId[];
}

interface UnitRules {
  readonly needs: readonly Rule[];
  readonly bans: readonly Rule[];
  readonly singleton: boolean;
  /** A patch and a Java runtime change what other units need, so they are left to the search. */
  readonly isPlain: boolean;
}

/** The rules of each unit. They hold for every view of one catalog that has the same Java. */
export type Rules = (unit: UnitId) => UnitRules;

export function rulesOf(view: View): Rules {
  const { catalog, java } = view;
  const shared = memoised((requirement: Requirement): Rule | null =>
    requirement.necessity !== "forbidden" && java.onPlatform(requirement)
      ? null
      : { filter: requirement.filter, providers: view.providers(requirement) },
  );
  const known: (UnitRules | undefined)[] = new Array(catalog.size);
  const needs: Rule[] = [];

  function find(unit: UnitId): UnitRules {
    const { requires, singleton, patch, unsupported } = catalog.units[unit];
    let bans: readonly Rule[] = none;
    let count = 0;
    for (let i = 0; i < requires.length; i++) {
      const requirement = requires[i];
      const { necessity } = requirement;
      const rule = necessity === "mandatory" || necessity === "forbidden" ? shared(requirement) : null;
      if (!rule) continue;
      if (necessity === "forbidden") bans = bans.concat(rule);
      else {
        const providers = view.wirable(unit, requirement, rule.providers);
        needs[count++] = providers === rule.providers ? rule : { filter: rule.filter, providers };
      }
    }
    const isPlain = !patch && unsupported.length === 0 && !java.runtimes.includes(unit);
    return { needs: needs.slice(0, count), bans, singleton, isPlain };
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
  /** The units found to be in no plan at all, since a chain of their needs comes to one that nothing meets. */
  readonly isDoomed: UnitSet;
  private readonly view: View;
  private readonly catalog: Catalog;
  private readonly rules: Rules;
  /** By unit: how many in the set forbid it. */
  private readonly bans: Int32Array;
  /** By family: how many of its versions are in the set, and how many of those are singletons. */
  private readonly members: Int32Array;
  private readonly singletons: Int32Array;
  /** By unit: the one whose need brought it in, or itself. */
  private readonly parents: Int32Array;

  constructor(view: View, rules: Rules) {
    const { size } = view.catalog;
    this.view = view;
    this.catalog = view.catalog;
    this.rules = rules;
    this.has = new Uint8Array(size);
    this.isDoomed = new Uint8Array(size);
    [this.bans, this.members, this.singletons, this.parents] = [0, 1, 2, 3].map(() => new Int32Array(size));
  }

  /** False, with the set unchanged, if the obvious way fails. */
  add(unit: UnitId): boolean {
    if (this.has[unit] === 1) return true;
    const before = this.units.length;
    if (!this.take(unit, unit)) return false;
    const stuck = this.follow(before);
    if (stuck === undefined) return true;
    for (let each = stuck; this.isDoomed[each] === 0 && this.isDeadEnd(each); each = this.parents[each])
      this.isDoomed[each] = 1;
    this.cutTo(before);
    return false;
  }

  cutTo(length: number): void {
    while (this.units.length > length) this.count(this.units.pop() as UnitId, -1);
  }

  /** Takes what the units from a place on need. Gives the one whose need cannot be met so, if any. */
  private follow(from: number): UnitId | undefined {
    const { units, has, view } = this;
    const choices: (readonly UnitId[])[] = [];
    const choosers: UnitId[] = [];
    for (let next = from, chosen = 0; next < units.length || chosen < choices.length; ) {
      // A choice waits until all that involves none is taken.
      if (next === units.length) {
        if (!this.takeAny(choices[chosen], choosers[chosen++])) return choosers[chosen - 1];
        continue;
      }
      const owner = units[next++];
      const { needs } = this.rules(owner);
      for (let i = 0; i < needs.length; i++) {
        const { filter, providers } = needs[i];
        if ((providers.length > 0 && has[providers[0]] === 1) || (filter && !view.applies(filter))) continue;
        if (providers.length > 1) {
          choices.push(providers);
          choosers.push(owner);
        } else if (!this.takeAny(providers, owner)) return owner;
      }
    }
    return undefined;
  }

  private takeAny(providers: readonly UnitId[], owner: UnitId): boolean {
    if (hasAny(this.has, providers)) return true;
    for (let i = 0; i < providers.length; i++) if (this.take(providers[i], owner)) return true;
    return false;
  }

  private take(unit: UnitId, parent: UnitId): boolean {
    if (this.isDoomed[unit] === 1 || this.bans[unit] > 0 || !this.view.admits(unit)) return false;
    if (!this.rules(unit).isPlain || this.isExcluded(unit)) return false;
    if (this.count(unit, 1)) {
      this.units.push(unit);
      this.parents[unit] = parent;
      return true;
    }
    this.count(unit, -1);
    return false;
  }

  private isDeadEnd(unit: UnitId): boolean {
    const { view, isDoomed } = this;
    const isHopeless = ({ filter, providers }: Rule): boolean =>
      providers.every((each) => isDoomed[each] === 1 || !view.admits(each)) && view.applies(filter);
    return this.rules(unit).needs.some(isHopeless) && !patchedRequirements(this.catalog, unit);
  }

  private isExcluded(unit: UnitId): boolean {
    const { catalog } = this;
    const family = catalog.families[unit];
    if (this.members[family] === 0) return false;
    // A host takes one version of a fragment, and the others would not resolve.
    if (catalog.hostOf(unit)) return true;
    const { singleton } = this.rules(unit);
    const hasSingleton = this.singletons[family] > 0;
    return singleton === hasSingleton ? singleton : singletonsStandAlone(catalog, family);
  }

  /** Notes that a unit comes or goes. False if it forbids one that is there. */
  private count(unit: UnitId, step: 1 | -1): boolean {
    const { has } = this;
    const family = this.catalog.families[unit];
    const { singleton, bans } = this.rules(unit);
    has[unit] = step > 0 ? 1 : 0;
    this.members[family] += step;
    if (singleton) this.singletons[family] += step;
    let isWelcome = true;
    for (let i = 0; i < bans.length; i++) {
      const { filter, providers } = bans[i];
      if (!this.view.applies(filter)) continue;
      for (let at = 0; at < providers.length; at++) {
        if (providers[at] === unit) continue;
        this.bans[providers[at]] += step;
        if (has[providers[at]] === 1) isWelcome = false;
      }
    }
    return isWelcome;
  }
}
