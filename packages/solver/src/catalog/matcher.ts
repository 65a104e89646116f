import { type Capability, inRange, type Requirement, type Unit, type VersionRange } from "@wadkit/metadata";
import type { Capabilities, Provided, Supply } from "./capabilities.ts";
import { type Run, runWithin, wholeRun } from "./runs.ts";
import { inOrderOnce, type UnitId } from "./unit-ids.ts";

/** What matching asks of the catalog. */
interface Matched {
  readonly units: readonly Unit[];
  readonly families: readonly UnitId[];
  provided(namespace: string, name: string | undefined): readonly Provided[];
  accepts(requirement: Requirement, unit: UnitId, capability: Capability): boolean;
  hostOf(unit: UnitId): Requirement | undefined;
  shared(units: readonly UnitId[]): readonly UnitId[];
  single(unit: UnitId): readonly UnitId[];
}

/** With fewer, matching again is as quick as finding the last answer. */
const manyProviders = 4;

/** Finds the units that a requirement speaks of, once for each. */
export class Matcher {
  private readonly catalog: Matched;
  private readonly capabilities: Capabilities;
  private readonly known = new Map<Requirement, readonly UnitId[]>();
  /** Reused, so that a match costs at most one array of just the right size. */
  private readonly found: UnitId[] = [];

  constructor(catalog: Matched, capabilities: Capabilities) {
    this.catalog = catalog;
    this.capabilities = capabilities;
  }

  providers(requirement: Requirement): readonly UnitId[] {
    let providers = this.known.get(requirement);
    if (!providers) {
      providers = this.match(requirement);
      this.known.set(requirement, providers);
    }
    return providers;
  }

  runOf({ namespace, name, range, match, where }: Requirement): Run | undefined {
    if (name === undefined || match || where) return undefined;
    return this.runIn(this.capabilities.supplyOf(namespace, name), range);
  }

  private runIn(supply: Supply, range: VersionRange): Run | undefined {
    const { units, families } = this.catalog;
    if (supply.run === undefined) supply.run = wholeRun(units, families, supply);
    return supply.run ? runWithin(units, supply.run, range) : undefined;
  }

  private match(requirement: Requirement): readonly UnitId[] {
    const { namespace, name, match, where, role } = requirement;
    const supply = this.capabilities.supplyOf(namespace, name);
    const isPlain = name !== undefined && !match && !where;
    const known = isPlain ? this.matchedAlike(requirement, supply) : undefined;
    if (known) return known;
    const units = isPlain ? this.byRange(requirement, supply) : this.byTest(requirement);
    return this.catalog.shared(role === "host" ? this.lessFragments(units) : units);
  }

  /** Within one index equal requirements are one object, but each build or part of a site has its own. */
  private matchedAlike(requirement: Requirement, supply: Supply): readonly UnitId[] | undefined {
    if (supply.units.length < manyProviders) return undefined;
    const { range, partial, role } = requirement;
    supply.asked ??= [];
    const { asked } = supply;
    for (let i = 0; i < asked.length; i++) {
      const other = asked[i];
      if (other.range.text === range.text && other.partial === partial && other.role === role)
        return this.known.get(other);
    }
    if (asked.length < 16) asked.push(requirement);
    return undefined;
  }

  /** For the usual requirement, of a name and a range. */
  private byRange(requirement: Requirement, supply: Supply): readonly UnitId[] {
    const { owner, units, capabilities } = supply;
    const { found, catalog } = this;
    const { families } = catalog;
    const { range } = requirement;
    let count = 0;
    const run = this.runIn(supply, range);
    if (run) {
      for (let unit = run.from; unit < run.to; unit++) found[count++] = unit;
      return count === 1 ? catalog.single(found[0]) : found.slice(0, count);
    }
    const family = owner === undefined ? -1 : families[owner];
    for (let unit = family; family >= 0 && unit < families.length && families[unit] === family; unit++)
      if (inRange(catalog.units[unit].version, range) && !catalog.units[unit].hidesId) found[count++] = unit;
    let isSorted = true;
    for (let i = 0, fits = false; i < units.length; i++) {
      const capability = capabilities[i];
      if (capability.mandatory) fits = catalog.accepts(requirement, units[i], capability);
      else if (i === 0 || capability !== capabilities[i - 1]) fits = inRange(capability.version, range);
      if (!fits) continue;
      if (count > 0 && found[count - 1] >= units[i]) isSorted = false;
      found[count++] = units[i];
    }
    if (count === 1) return catalog.single(found[0]);
    return isSorted ? found.slice(0, count) : inOrderOnce(found.slice(0, count));
  }

  private byTest(requirement: Requirement): UnitId[] {
    const units: UnitId[] = [];
    const provided = this.catalog.provided(requirement.namespace, requirement.name);
    for (let i = 0, last = -1; i < provided.length; i++) {
      const { unit, capability } = provided[i];
      if (unit === last || !this.catalog.accepts(requirement, unit, capability)) continue;
      units.push(unit);
      last = unit;
    }
    return units;
  }

  private lessFragments(units: readonly UnitId[]): UnitId[] {
    return units.filter((unit) => !this.catalog.hostOf(unit));
  }
}
