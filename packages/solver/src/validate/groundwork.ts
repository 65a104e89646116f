import { append } from "@wadkit/metadata/internal";
import type { Catalog } from "../catalog/catalog.ts";
import { none, type UnitId } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";
import { Precedent } from "../wiring/precedent.ts";
import { Company } from "./company.ts";
import { firstIn, type Rule, Rules } from "./rules.ts";
import { Witness } from "./witness.ts";

/** What the checks of one catalog hand on from one platform to the next. They must all have the same Java. */
export class Groundwork {
  readonly precedent = new Precedent();
  private readonly rules: Rules;
  /** The units of the first witness of all. */
  private first: readonly UnitId[] | undefined;
  private common: Company | undefined;

  constructor(view: View) {
    this.rules = new Rules(view);
  }

  note(witness: Witness): void {
    this.first ??= witness.company.units.slice();
  }

  /** A witness that starts with what holds on every platform. */
  witnessFor(view: View): Witness {
    const { first, rules } = this;
    const witness = new Witness(view, rules);
    if (first && !this.common) {
      this.common = new Company(view, rules);
      for (const unit of commonPartOf(view.catalog, rules, first)) this.common.add(unit);
    }
    if (this.common) witness.company.copy(this.common);
    return witness;
  }
}

/** Those units of a witness that depend on no filter, however indirectly. */
function commonPartOf(catalog: Catalog, rules: Rules, units: readonly UnitId[]): UnitId[] {
  const isCommon = new Uint8Array(catalog.size);
  for (let i = 0; i < units.length; i++) isCommon[units[i]] = 1;
  const hasFilter = ({ filter }: Rule): boolean => filter !== undefined;
  const dependents = new Map<UnitId, UnitId[]>();
  const leaving: UnitId[] = [];
  for (const unit of units) {
    const { needs, bans } = rules.of(unit);
    if (catalog.units[unit].filter || bans.some(hasFilter) || needs.some(hasFilter)) leaving.push(unit);
    else
      for (let i = 0; i < needs.length; i++) append(dependents, firstIn(isCommon, needs[i].providers), unit);
  }
  for (let unit = leaving.pop(); unit !== undefined; unit = leaving.pop()) {
    if (isCommon[unit] === 1) for (const dependent of dependents.get(unit) ?? none) leaving.push(dependent);
    isCommon[unit] = 0;
  }
  return units.filter((unit) => isCommon[unit] === 1);
}
