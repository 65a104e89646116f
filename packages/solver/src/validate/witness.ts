// Nearly every unit can be installed in the most obvious way: take what it needs, and where there is a choice, the
// first candidate that fits. A set of units that is built so, and can be wired, is a *witness* for each unit in it.
// That costs a step for each requirement and no search, which is left for the few units that get no witness.
import { patchedRequirements } from "../catalog/patches.ts";
import type { UnitId, UnitSet } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";
import { Company } from "./company.ts";
import type { Rule, Rules } from "./rules.ts";

/** A set of units that meets all their requirements, and grows by one unit and what that needs. */
export class Witness {
  readonly company: Company;
  /** The units found to be in no plan at all, since a chain of their needs comes to one that nothing meets. */
  readonly isDoomed: UnitSet;
  private readonly view: View;
  private readonly rules: Rules;
  /** By unit: the one whose need brought it in, or itself. */
  private readonly parents: Int32Array;
  /** The last try had a choice to make. */
  private hasChosen = false;

  constructor(view: View, rules: Rules) {
    const { size } = view.catalog;
    this.view = view;
    this.rules = rules;
    this.company = new Company(view, rules);
    this.isDoomed = new Uint8Array(size);
    this.parents = new Int32Array(size);
  }

  /** False, with the set unchanged, if the obvious way fails, and so does choosing from the other end of each list. */
  add(unit: UnitId): boolean {
    if (this.company.has[unit] === 1) return true;
    return this.tryTo(unit, false) || (this.hasChosen && this.tryTo(unit, true));
  }

  private tryTo(unit: UnitId, isContrary: boolean): boolean {
    const before = this.company.units.length;
    this.hasChosen = false;
    if (!this.take(unit, unit)) return false;
    const stuck = this.follow(before, isContrary);
    if (stuck === undefined) return true;
    for (let each = stuck; this.isDoomed[each] === 0 && this.isDeadEnd(each); each = this.parents[each])
      this.isDoomed[each] = 1;
    this.company.cutTo(before);
    return false;
  }

  /** Takes what the units from a place on need. Gives the one whose need cannot be met so, if any. */
  private follow(from: number, isContrary: boolean): UnitId | undefined {
    const { view } = this;
    const { units, has } = this.company;
    const choices: Rule[] = [];
    const choosers: UnitId[] = [];
    for (let next = from, chosen = 0; next < units.length || chosen < choices.length; ) {
      // A choice waits until all that involves none is taken.
      if (next === units.length) {
        if (!this.choose(choices[chosen], choosers[chosen++], isContrary)) return choosers[chosen - 1];
        continue;
      }
      const owner = units[next++];
      const { needs } = this.rules.of(owner);
      for (let i = 0; i < needs.length; i++) {
        const { filter, providers } = needs[i];
        if ((providers.length > 0 && has[providers[0]] === 1) || (filter && !view.applies(filter))) continue;
        if (providers.length > 1) {
          choices.push(needs[i]);
          choosers.push(owner);
        } else if (providers.length === 0 || !this.take(providers[0], owner)) return owner;
      }
    }
    return undefined;
  }

  /** Of a long run of builds, the obvious one is the oldest, which the owner was most likely built with. */
  private choose(rule: Rule, owner: UnitId, isContrary: boolean): boolean {
    if (this.company.meets(rule)) return true;
    this.hasChosen = true;
    const { providers, isRun } = rule;
    const last = providers.length - 1;
    for (let i = 0; i <= last; i++)
      if (this.take(providers[isRun === isContrary ? i : last - i], owner)) return true;
    return false;
  }

  private take(unit: UnitId, parent: UnitId): boolean {
    if (this.isDoomed[unit] === 1 || !this.view.admits(unit) || !this.company.welcomes(unit)) return false;
    this.company.add(unit);
    this.parents[unit] = parent;
    return true;
  }

  private isDeadEnd(unit: UnitId): boolean {
    const { view, isDoomed } = this;
    const isHopeless = ({ filter, providers }: Rule): boolean => {
      for (let i = 0; i < providers.length; i++)
        if (isDoomed[providers[i]] === 0 && view.admits(providers[i])) return false;
      return view.applies(filter);
    };
    return this.rules.of(unit).needs.some(isHopeless) && !patchedRequirements(view.catalog, unit);
  }
}
