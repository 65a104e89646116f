import {
  type Capability,
  compareVersions,
  type Installation,
  inRange,
  namespaces,
  type Requirement,
  type Unit,
  unitLabel,
} from "@wadkit/metadata";
import {
  append,
  hostRequirement,
  inCatalogOrder,
  mayHave,
  meets,
  mergedChannels,
  passes,
  traits,
} from "@wadkit/metadata/internal";
import { Capabilities, type Provided } from "./capabilities.ts";
import { inOrderOnce, none, type UnitId } from "./unit-ids.ts";

/** Each unit once, numbered in an order that owes nothing to the input's, and indexed by what it provides. */
export class Catalog {
  readonly units: Unit[] = [];
  /** By unit: the number of the newest version of its id, which so stands for the id. */
  readonly families: UnitId[] = [];

  readonly installed: UnitId[] = [];
  readonly isInstalled: Uint8Array;
  readonly patches: UnitId[] = [];
  /** The installed units that no repository offers. */
  readonly retired = new Set<UnitId>();
  /** For a unit that several repositories offer: the channels of all its copies together. */
  private readonly sharedChannels = new Map<UnitId, readonly string[]>();
  private readonly capabilities: Capabilities;
  private readonly capabilitiesByName = new Map<string, Map<string | undefined, Provided[]>>();
  private readonly matching = new Map<Requirement, readonly UnitId[]>();
  /** By name: some of the plain requirements that have been matched. */
  private readonly lastAsked = new Map<string, Requirement[]>();
  private readonly labels: (string | undefined)[];
  private readonly uses: (boolean | undefined)[];
  private readonly hosts: (Requirement | false | undefined)[];
  private readonly installedFamilies: ReadonlySet<UnitId>;
  /** By their first unit. */
  private readonly lists: ((readonly UnitId[])[] | undefined)[];
  private readonly singles: (readonly UnitId[] | undefined)[];
  private replacers: Map<string, UnitId[]> | undefined;

  constructor(offered: readonly Unit[], installation?: Installation) {
    const installed = new Set(installation?.units);
    this.number(inCatalogOrder(installed.size > 0 ? [...installed].concat(offered) : offered), installed);
    this.isInstalled = new Uint8Array(this.units.length);
    for (const unit of this.installed) this.isInstalled[unit] = 1;
    this.installedFamilies = new Set(this.installed.map((unit) => this.families[unit]));
    this.capabilities = new Capabilities(this.units);
    this.lists = new Array(this.units.length);
    this.singles = new Array(this.units.length);
    this.labels = new Array(this.units.length);
    this.uses = new Array(this.units.length);
    this.hosts = new Array(this.units.length);
  }

  get size(): number {
    return this.units.length;
  }

  label(unit: UnitId): string {
    this.labels[unit] ??= unitLabel(this.units[unit]);
    return this.labels[unit];
  }

  /** Whether some unit was given more than once. */
  get hasCopies(): boolean {
    return this.sharedChannels.size > 0;
  }

  channelsOf(unit: UnitId): readonly string[] {
    return this.sharedChannels.get(unit) ?? this.units[unit].channels;
  }

  /** Whether any of a unit's capabilities has `uses`. */
  hasUses(unit: UnitId): boolean {
    if (!mayHave(this.units[unit], traits.uses)) return false;
    this.uses[unit] ??= this.units[unit].provides.some(({ uses }) => uses !== undefined && uses.length > 0);
    return this.uses[unit];
  }

  /** What a fragment asks of its host. Other units have none. */
  hostOf(unit: UnitId): Requirement | undefined {
    this.hosts[unit] ??= hostRequirement(this.units[unit]) ?? false;
    return this.hosts[unit] || undefined;
  }

  hasInstalledVersion(unit: UnitId): boolean {
    return this.installedFamilies.has(this.families[unit]);
  }

  /** The unit that `ID/VERSION` stands for. */
  find(label: string): UnitId | undefined {
    return this.versionsOf(label.slice(0, label.lastIndexOf("/"))).find((unit) => this.label(unit) === label);
  }

  /** Newest first. */
  versionsOf(id: string): UnitId[] {
    const unit = this.capabilities.unitNamed(id);
    return unit === undefined ? [] : this.siblingsOf(unit);
  }

  /** Every version of a unit's id, itself included, newest first. */
  siblingsOf(unit: UnitId): UnitId[] {
    const family = this.families[unit];
    const siblings: UnitId[] = [];
    for (let sibling = family; this.families[sibling] === family; sibling++) siblings.push(sibling);
    return siblings;
  }

  /** The units of other ids that declare themselves updates of this one. */
  replacementsOf(unit: UnitId): UnitId[] {
    if (!this.replacers) {
      this.replacers = new Map();
      for (let index = 0; index < this.size; index++) {
        const { replaces } = this.units[index];
        if (replaces.length === 0) continue;
        for (const id of new Set(replaces.map((replaced) => replaced.id))) append(this.replacers, id, index);
      }
    }
    const { id, version } = this.units[unit];
    return (this.replacers.get(id) ?? []).filter(
      (other) =>
        this.units[other].id !== id &&
        this.units[other].replaces.some((replaced) => replaced.id === id && inRange(version, replaced.range)),
    );
  }

  ids(): string[] {
    return this.units.filter((_, unit) => this.families[unit] === unit).map(({ id }) => id);
  }

  /** Every capability of a name, or of a whole namespace, whatever its version, in the order of the units. */
  provided(namespace: string, name: string | undefined): readonly Provided[] {
    let names = this.capabilitiesByName.get(namespace);
    if (!names) {
      names = new Map();
      this.capabilitiesByName.set(namespace, names);
    }
    let found = names.get(name);
    if (found) return found;
    found = [];
    if (namespace === namespaces.unit) {
      for (const unit of name === undefined ? this.units.keys() : this.versionsOf(name)) {
        const { id, version, hidesId } = this.units[unit];
        if (!hidesId) found.push({ unit, capability: { namespace, name: id, version } });
      }
    }
    const all = found;
    this.capabilities.visit(namespace, name, (unit, capability) => all.push({ unit, capability }));
    if (found.length > 1) found.sort((a, b) => a.unit - b.unit);
    names.set(name, found);
    return found;
  }

  /** The units that a requirement speaks of, on any platform and in any channel, in order. */
  providers(requirement: Requirement): readonly UnitId[] {
    const known = this.matching.get(requirement);
    if (known) return known;
    const providers = this.matchedAlike(requirement) ?? this.match(requirement);
    this.matching.set(requirement, providers);
    return providers;
  }

  private match(requirement: Requirement): readonly UnitId[] {
    const units = this.byIdAlone(requirement) ?? this.byCapability(requirement);
    return this.shared(requirement.role === "host" ? units.filter((unit) => !this.hostOf(unit)) : units);
  }

  /** Within one index equal requirements are one object, but each build or part of a site has its own. */
  private matchedAlike(requirement: Requirement): readonly UnitId[] | undefined {
    const { namespace, name, range, match, where, partial, role } = requirement;
    if (this.capabilities.indexCount < 2 || name === undefined || match || where) return undefined;
    const earlier = this.lastAsked.get(name) ?? [];
    for (let i = 0; i < earlier.length; i++) {
      const other = earlier[i];
      if (
        other.range.text === range.text &&
        other.namespace === namespace &&
        other.partial === partial &&
        other.role === role
      )
        return this.matching.get(other);
    }
    if (earlier.length === 0) this.lastAsked.set(name, earlier);
    if (earlier.length < 16) earlier.push(requirement);
    return undefined;
  }

  private byCapability(requirement: Requirement): UnitId[] {
    const { namespace, name } = requirement;
    const units: UnitId[] = [];
    if (name !== undefined && namespace !== namespaces.unit && this.capabilities.indexCount < 2) {
      this.capabilities.visit(namespace, name, (unit, capability) => {
        if (this.accepts(requirement, unit, capability)) units.push(unit);
      });
      return inOrderOnce(units);
    }
    const provided = this.provided(namespace, name);
    for (let i = 0, last = -1; i < provided.length; i++) {
      const { unit, capability } = provided[i];
      if (unit === last || !this.accepts(requirement, unit, capability)) continue;
      units.push(unit);
      last = unit;
    }
    return units;
  }

  /** A short cut for the commonest requirement: some versions of an id that no other unit provides. */
  private byIdAlone({ namespace, name, range, match, where }: Requirement): UnitId[] | undefined {
    if (namespace !== namespaces.unit || name === undefined || match || where) return undefined;
    const some = this.capabilities.soleOwnerOf(name);
    if (some === undefined) return undefined;
    const { families, units } = this;
    const found: UnitId[] = [];
    for (let unit = families[some]; unit < units.length && families[unit] === families[some]; unit++)
      if (inRange(units[unit].version, range) && !units[unit].hidesId) found.push(unit);
    return found;
  }

  /** Whether a unit's capability of the right name meets a requirement, with a short cut for the usual case. */
  accepts(requirement: Requirement, unit: UnitId, capability: Capability): boolean {
    const { match, where } = requirement;
    if (where && !passes(this.units[unit], where)) return false;
    if (!match && !capability.mandatory) return inRange(capability.version, requirement.range);
    const { id, version, partial } = this.units[unit];
    const isRecorded = capability.attributes || capability.uses;
    if (!partial || !isRecorded || capability.namespace !== namespaces.package)
      return meets(capability, requirement);
    // Where p2 records anything of an export, it records every attribute but these two.
    const attributes = { ...capability.attributes, "bundle-symbolic-name": id, "bundle-version": version };
    return meets({ ...capability, attributes }, requirement);
  }

  /** One array for all equal lists of units, so that work on a list can be remembered by its identity. */
  shared(units: readonly UnitId[]): readonly UnitId[] {
    if (units.length === 0) return none;
    if (units.length === 1) {
      this.singles[units[0]] ??= [units[0]];
      return this.singles[units[0]] as readonly UnitId[];
    }
    const known = this.lists[units[0]];
    if (!known) this.lists[units[0]] = [units];
    else {
      for (const list of known)
        if (list.length === units.length && list.every((unit, i) => unit === units[i])) return list;
      known.push(units);
    }
    return units;
  }

  private number(sorted: readonly Unit[], installed: ReadonlySet<Unit>): void {
    const { units, families } = this;
    for (let start = 0, end = 1, family = 0, isFirst = true; start < sorted.length; start = end++) {
      let unit = sorted[start];
      const { id } = unit;
      if (isFirst) family = units.length;
      isFirst = end === sorted.length || sorted[end].id !== id;
      while (!isFirst && compareVersions(unit.version, sorted[end].version) === 0)
        isFirst = ++end === sorted.length || sorted[end].id !== id;
      if (end - start > 1) unit = this.oneOf(sorted.slice(start, end), installed);
      else if (installed.size > 0 && installed.has(unit)) {
        this.installed.push(units.length);
        this.retired.add(units.length);
      }
      if (unit.patch) this.patches.push(units.length);
      families.push(family);
      units.push(unit);
    }
  }

  private oneOf(copies: readonly Unit[], installed: ReadonlySet<Unit>): Unit {
    if (copies.some((copy) => installed.has(copy))) this.installed.push(this.size);
    this.sharedChannels.set(this.size, mergedChannels(copies));
    return bestCopy(copies, installed);
  }
}

/**
 * The installed copy is the truth, unless it says no more than its id and version, like a line of a
 * `bundles.info` or of a hand-written list. Among the others, one that can be downloaded is best.
 */
function bestCopy(copies: readonly Unit[], installed: ReadonlySet<Unit>): Unit {
  const rank = (unit: Unit): number => {
    if (installed.has(unit)) return unit.requires.length > 0 || unit.provides.length > 1 ? 0 : 3;
    return unit.artifacts.every(({ url }) => url !== undefined) ? 1 : 2;
  };
  const key = (unit: Unit): string => `${rank(unit)} ${unit.origin?.url}`;
  return copies.reduce((best, copy) => (key(copy) < key(best) ? copy : best));
}
