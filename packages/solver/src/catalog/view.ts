import { appliesTo, type Filter, namespaces, type Platform, type Requirement } from "@wadkit/metadata";
import type { Request } from "../request.ts";
import { type Catalog, none, type UnitId } from "./catalog.ts";
import { assumedJava, isJavaNamespace, isJavaUnit, javaCapability } from "./java.ts";
import { compareCandidates, createNeed, type Need } from "./need.ts";
import { patchedRequirements } from "./patches.ts";

export interface ViewOptions extends Pick<Request, "channel" | "java"> {
  /** Let non-greedy requirements bring units in, to learn whether they could be met at all. */
  readonly allGreedy?: boolean;
}

/** What a requirement comes to here: its candidates, or that the platform's Java meets it. */
type Resolution = readonly UnitId[] | "java";

/**
 * The catalog as one platform, channel and Java see it: which units can be had, and what each needs.
 * All is worked out when first asked for, and kept for later requests.
 */
export class View {
  readonly catalog: Catalog;
  readonly platform: Platform;
  readonly options: ViewOptions;
  /** The Java release that the platform itself provides, if any. */
  readonly java: number | undefined;
  /** The units seen so far that have a requirement which that Java meets. */
  readonly relyOnJava = new Set<UnitId>();
  private readonly needs: (readonly Need[] | undefined)[];
  private readonly filters = new Map<Filter, boolean>();
  private readonly resolutions = new Map<Requirement, Resolution>();
  /** Equal lists of candidates are one array, so that the encoding can give them one variable. */
  private readonly lists = new Map<string, readonly UnitId[]>();

  /** The needs that no filter has a say in, which the views of all platforms share. */
  private readonly portable: (readonly Need[] | undefined)[] | undefined;

  constructor(catalog: Catalog, platform: Platform, options: ViewOptions, portable?: View["portable"]) {
    this.portable = portable;
    this.catalog = catalog;
    this.platform = platform;
    this.options = options;
    this.needs = new Array(catalog.size);
    const { java } = options;
    if (java === undefined) this.java = catalog.units.some(isJavaUnit) ? undefined : assumedJava;
    else this.java = java === "none" ? undefined : java;
  }

  /** Makes views of many platforms that share what work they can. They do not track `relyOnJava`. */
  static family(catalog: Catalog, options: ViewOptions): (platform: Platform) => View {
    const portable = new Array(catalog.size);
    return (platform) => new View(catalog, platform, options, portable);
  }

  applies(filter: Filter | undefined): boolean {
    if (!filter) return true;
    let applies = this.filters.get(filter);
    if (applies === undefined) {
      applies = appliesTo(filter, this.platform);
      this.filters.set(filter, applies);
    }
    return applies;
  }

  inChannel(unit: UnitId): boolean {
    const { channel } = this.options;
    if (channel === undefined || this.catalog.isInstalled[unit]) return true;
    const channels = this.catalog.channels[unit];
    return channels.length === 0 || channels.includes(channel);
  }

  admits(unit: UnitId): boolean {
    return this.inChannel(unit) && this.applies(this.catalog.units[unit].filter);
  }

  /** The units that a requirement speaks of. Where the platform has a Java, no unit speaks for it. */
  providers(requirement: Requirement): readonly UnitId[] {
    const all = this.catalog.providers(requirement);
    if (this.java === undefined || !isJavaNamespace(requirement.namespace)) return all;
    return all.filter((unit) => !isJavaUnit(this.catalog.units[unit]));
  }

  /** A unit's needs, each once, in an order that owes nothing to that of its requirements. */
  needsOf(unit: UnitId): readonly Need[] {
    let needs = this.needs[unit] ?? this.portable?.[unit];
    if (!needs) {
      needs = this.findNeeds(unit);
      this.needs[unit] = needs;
      if (this.portable && this.isPortable(unit)) this.portable[unit] = needs;
    }
    return needs;
  }

  private isPortable(unit: UnitId): boolean {
    const { catalog } = this;
    const isUnfiltered = (provider: UnitId): boolean => catalog.units[provider].filter === undefined;
    const isAlike = (each: Requirement): boolean =>
      !each.filter && catalog.providers(each).every(isUnfiltered);
    return catalog.patches.length === 0 && catalog.units[unit].requires.every(isAlike);
  }

  private findNeeds(owner: UnitId): readonly Need[] {
    const { catalog } = this;
    const unit = catalog.units[owner];
    const needs: Need[] = [];
    const add = (requirement: Requirement, given: readonly UnitId[], unless: readonly UnitId[]): void => {
      const candidates = this.candidatesFor(owner, requirement);
      if (!candidates) return;
      const { necessity } = requirement;
      const greedy = requirement.greedy || (this.options.allGreedy === true && necessity === "mandatory");
      const reason = { kind: "requirement", requirement } as const;
      needs.push({ owner, necessity, candidates, greedy, given, unless, reason });
    };
    if (catalog.patches.length === 0) for (const requirement of unit.requires) add(requirement, none, none);
    else
      for (const each of patchedRequirements(catalog, owner)) add(each.requirement, each.given, each.unless);
    if (unit.unsupported.length > 0 && !catalog.isInstalled[owner]) {
      needs.push(createNeed(owner, none, { kind: "unsupported" }));
    }
    return needs.sort(compareNeeds).filter((need, i) => i === 0 || !repeats(need, needs[i - 1]));
  }

  /** Gives nothing for a requirement that does not apply here, or that is met whatever the plan. */
  private candidatesFor(owner: UnitId, requirement: Requirement): readonly UnitId[] | undefined {
    if (!this.applies(requirement.filter)) return undefined;
    let resolution = this.resolutions.get(requirement);
    if (!resolution) {
      resolution = this.resolve(requirement);
      this.resolutions.set(requirement, resolution);
    }
    if (resolution === "java") {
      this.relyOnJava.add(owner);
      return undefined;
    }
    if (!resolution.includes(owner)) return resolution;
    return requirement.necessity === "forbidden" ? resolution.filter((unit) => unit !== owner) : undefined;
  }

  private resolve(requirement: Requirement): Resolution {
    const { java } = this;
    if (java !== undefined && requirement.necessity !== "forbidden" && javaCapability(java, requirement)) {
      return "java";
    }
    const providers = this.providers(requirement);
    if (providers.length === 1) return this.admits(providers[0]) ? providers : none;
    const candidates = this.inOrderOfPreference(providers.filter((unit) => this.admits(unit)));
    const key = candidates.join();
    const known = this.lists.get(key);
    if (!known) this.lists.set(key, candidates);
    return known ?? candidates;
  }

  /** Installed units, then other versions of installed ids, then the rest; each by id, newest first. */
  private inOrderOfPreference(units: UnitId[]): UnitId[] {
    const { catalog } = this;
    if (catalog.installed.length === 0) return units;
    const rank = (unit: UnitId): number => {
      if (catalog.isInstalled[unit]) return 0;
      return catalog.siblingsOf(unit).some((sibling) => catalog.isInstalled[sibling]) ? 1 : 2;
    };
    return units.sort((a, b) => rank(a) - rank(b) || a - b);
  }
}

function compareNeeds(a: Need, b: Need): number {
  return compareCandidates(a.candidates, b.candidates) || strength(a) - strength(b) || compareWording(a, b);
}

const strengths = { mandatory: 0, wanted: 2, offered: 4, forbidden: 6 };

function strength({ necessity, greedy }: Need): number {
  return strengths[necessity] + (greedy ? 0 : 1);
}

/** Of needs that mean the same, one that names a unit explains better than one that names a package. */
function compareWording({ reason: a }: Need, { reason: b }: Need): number {
  if (a.kind !== "requirement" || b.kind !== "requirement") return a.kind === "requirement" ? 1 : -1;
  const [x, y] = [a.requirement, b.requirement];
  const vagueness = Number(x.namespace === namespaces.package) - Number(y.namespace === namespaces.package);
  if (vagueness !== 0 || x.name === y.name) return vagueness;
  return (x.name ?? "") < (y.name ?? "") ? -1 : 1;
}

/** Needs with no candidates are all kept, since each is a cause of its own. */
function repeats(need: Need, earlier: Need): boolean {
  const isPlain = ({ given, unless }: Need): boolean => given.length + unless.length === 0;
  return (
    need.candidates.length > 0 &&
    strength(need) === strength(earlier) &&
    compareCandidates(need.candidates, earlier.candidates) === 0 &&
    isPlain(need) &&
    isPlain(earlier)
  );
}
