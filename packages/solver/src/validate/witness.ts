// Nearly every unit can be installed in the most obvious way: take what it needs, and where there is a choice, the
// first candidate that fits. A set of units that is built so, and can be wired, is a *witness* for each unit in it.
// That costs a step for each requirement and no search, which is left for the few units that get no witness.
import { append } from "@wadkit/metadata/internal";
import type { Catalog } from "../catalog/catalog.ts";
import { singletonsStandAlone } from "../catalog/framework-rules.ts";
import { patchedRequirements } from "../catalog/patches.ts";
import type { UnitId, UnitSet } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";
import type { Rule, Rules, UnitRules } from "./rules.ts";

/** A set of units that meets all their requirements, and grows by one unit and what that needs. */
export class Witness {
  units: UnitId[] = [];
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
    const { units } = this;
    if (length === 0 && 64 * units.length > this.has.length) {
      for (const counts of [this.has, this.bans, this.members, this.singletons]) counts.fill(0);
      units.length = 0;
    }
    while (units.length > length) this.count(units.pop() as UnitId, -1);
  }

  /** Becomes another witness's set, which must meet its requirements on this platform too. */
  copy(other: Witness): void {
    this.units = other.units.slice();
    for (const counts of ["has", "bans", "members", "singletons"] as const) this[counts].set(other[counts]);
  }

  /** A witness of those of some units, which are a witness themselves, that depend on no filter at all. */
  commonPartOf(units: readonly UnitId[]): Witness {
    const { catalog, rules } = this;
    const isCommon = new Uint8Array(catalog.size);
    for (let i = 0; i < units.length; i++) isCommon[units[i]] = 1;
    const dependents = new Map<UnitId, UnitId[]>();
    const leaving = units.filter((unit) => {
      const { needs, bans } = rules.of(unit);
      if (catalog.units[unit].filter || bans.some(hasFilter) || needs.some(hasFilter)) return true;
      for (let i = 0; i < needs.length; i++) append(dependents, firstIn(isCommon, needs[i].providers), unit);
      return false;
    });
    for (let unit = leaving.pop(); unit !== undefined; unit = leaving.pop()) {
      if (isCommon[unit] === 1) for (const dependent of dependents.get(unit) ?? []) leaving.push(dependent);
      isCommon[unit] = 0;
    }
    const common = new Witness(this.view, rules);
    common.units = units.filter((unit) => isCommon[unit] === 1);
    for (const unit of common.units) common.count(unit, 1);
    return common;
  }

  /** Takes what the units from a place on need. Gives the one whose need cannot be met so, if any. */
  private follow(from: number): UnitId | undefined {
    const { units, has, view } = this;
    const choices: Rule["providers"][] = [];
    const choosers: UnitId[] = [];
    for (let next = from, chosen = 0; next < units.length || chosen < choices.length; ) {
      // A choice waits until all that involves none is taken.
      if (next === units.length) {
        if (!this.takeAny(choices[chosen], choosers[chosen++])) return choosers[chosen - 1];
        continue;
      }
      const owner = units[next++];
      const { needs } = this.rules.of(owner);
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

  private takeAny(providers: Rule["providers"], owner: UnitId): boolean {
    if (this.holdsAny(providers)) return true;
    for (let i = 0; i < providers.length; i++) if (this.take(providers[i], owner)) return true;
    return false;
  }

  private holdsAny(providers: Rule["providers"]): boolean {
    if (!(providers instanceof Int32Array) || providers.length < this.units.length)
      return firstIn(this.has, providers) >= 0;
    // It is a run, and longer than the set.
    for (const unit of this.units)
      if (unit >= providers[0] && unit <= providers[providers.length - 1]) return true;
    return false;
  }

  private take(unit: UnitId, parent: UnitId): boolean {
    if (this.isDoomed[unit] === 1 || this.bans[unit] > 0 || !this.view.admits(unit)) return false;
    const rules = this.rules.of(unit);
    if (!rules.isPlain || (this.members[this.catalog.families[unit]] > 0 && this.isExcluded(unit, rules)))
      return false;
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
    const isHopeless = ({ filter, providers }: Rule): boolean => {
      for (let i = 0; i < providers.length; i++)
        if (isDoomed[providers[i]] === 0 && view.admits(providers[i])) return false;
      return view.applies(filter);
    };
    return this.rules.of(unit).needs.some(isHopeless) && !patchedRequirements(this.catalog, unit);
  }

  /** By another version of its id, of which the set has some. */
  private isExcluded(unit: UnitId, { singleton }: UnitRules): boolean {
    const { catalog } = this;
    const family = catalog.families[unit];

    // A host takes one version of a fragment, and the others would not resolve.
    if (catalog.hostOf(unit)) return true;

    const hasSingleton = this.singletons[family] > 0;
    return singleton === hasSingleton ? singleton : singletonsStandAlone(catalog, family);
  }

  /** Notes that a unit comes or goes. False if it forbids one that is there. */
  private count(unit: UnitId, step: 1 | -1): boolean {
    const { has } = this;
    const family = this.catalog.families[unit];
    const { singleton, bans } = this.rules.of(unit);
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

function hasFilter({ filter }: Rule): boolean {
  return filter !== undefined;
}

/** The first of some units that is in a set, or -1. */
function firstIn(set: UnitSet, units: ArrayLike<UnitId>): UnitId {
  for (let i = 0; i < units.length; i++) if (set[units[i]] === 1) return units[i];
  return -1;
}
