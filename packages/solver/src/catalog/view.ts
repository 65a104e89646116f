import { appliesTo, type Filter, type Platform, type Requirement } from "@wadkit/metadata";
import type { Request } from "../request.ts";
import { type Catalog, none, type UnitId } from "./catalog.ts";
import { assumedJava, isJavaNamespace, isJavaUnit, javaCapability } from "./java.ts";
import { createNeed, type Need } from "./need.ts";
import { inCanonicalOrder } from "./need-order.ts";
import { patchedRequirements } from "./patches.ts";

export interface ViewOptions extends Pick<Request, "channel" | "java"> {
  /** Let non-greedy requirements bring units in, to learn whether they could be met at all. */
  readonly allGreedy?: boolean;
}

/** What a requirement comes to here: its candidates, that it does not apply, or that Java meets it. */
type Resolution = readonly UnitId[] | "inapplicable" | "java";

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
  /** By unit: 1 if admitted, -1 if not, 0 if not yet known. */
  private readonly admitted: Int8Array;
  private readonly filters = new Map<Filter, boolean>();
  private readonly candidates = new Map<readonly UnitId[], readonly UnitId[]>();

  constructor(catalog: Catalog, platform: Platform, options: ViewOptions) {
    this.catalog = catalog;
    this.platform = platform;
    this.options = options;
    this.needs = new Array(catalog.size);
    this.admitted = new Int8Array(catalog.size);
    const { java } = options;
    if (java === undefined) this.java = catalog.units.some(isJavaUnit) ? undefined : assumedJava;
    else this.java = java === "none" ? undefined : java;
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
    this.admitted[unit] ||= this.inChannel(unit) && this.applies(this.catalog.units[unit].filter) ? 1 : -1;
    return this.admitted[unit] === 1;
  }

  /** The units that a requirement speaks of. Where the platform has a Java, no unit speaks for it. */
  providers(requirement: Requirement): readonly UnitId[] {
    const all = this.catalog.providers(requirement);
    if (this.java === undefined || !isJavaNamespace(requirement.namespace)) return all;
    const isJava = (unit: UnitId): boolean => isJavaUnit(this.catalog.units[unit]);
    return all.some(isJava) ? this.catalog.shared(all.filter((unit) => !isJava(unit))) : all;
  }

  needsOf(unit: UnitId): readonly Need[] {
    this.needs[unit] ??= this.findNeeds(unit);
    return this.needs[unit];
  }

  protected findNeeds(owner: UnitId): readonly Need[] {
    const { catalog } = this;
    const unit = catalog.units[owner];
    const needs: Need[] = [];
    const patched = patchedRequirements(catalog, owner);
    if (patched)
      for (const { requirement, given, unless } of patched)
        this.addNeed(needs, owner, requirement, given, unless);
    else for (const requirement of unit.requires) this.addNeed(needs, owner, requirement, none, none);
    if (unit.unsupported.length > 0 && !catalog.isInstalled[owner]) {
      needs.push(createNeed(owner, none, { kind: "unsupported" }));
    }
    return inCanonicalOrder(needs);
  }

  /** Adds nothing for a requirement that does not apply here, or that is met whatever the plan. */
  private addNeed(
    needs: Need[],
    owner: UnitId,
    requirement: Requirement,
    given: readonly UnitId[],
    unless: readonly UnitId[],
  ): void {
    let candidates = this.resolve(requirement);
    if (candidates === "java") this.relyOnJava.add(owner);
    if (typeof candidates === "string") return;
    const { necessity } = requirement;
    if (candidates.includes(owner)) {
      if (necessity !== "forbidden") return;
      candidates = candidates.filter((unit) => unit !== owner);
    }
    const greedy = requirement.greedy || (this.options.allGreedy === true && necessity === "mandatory");
    needs.push({
      owner,
      necessity,
      candidates,
      greedy,
      given,
      unless,
      reason: { kind: "requirement", requirement },
    });
  }

  private resolve(requirement: Requirement): Resolution {
    const { java } = this;
    if (!this.applies(requirement.filter)) return "inapplicable";
    if (java !== undefined && requirement.necessity !== "forbidden" && javaCapability(java, requirement))
      return "java";
    const providers = this.providers(requirement);
    if (providers.length === 1) return this.admits(providers[0]) ? providers : none;
    let candidates = this.candidates.get(providers);
    if (!candidates) {
      const admitted = this.inOrderOfPreference(providers.filter((unit) => this.admits(unit)));
      candidates = this.catalog.shared(admitted);
      this.candidates.set(providers, candidates);
    }
    return candidates;
  }

  /** Installed units, then other versions of installed ids, then the rest; each by id, newest first. */
  private inOrderOfPreference(units: UnitId[]): UnitId[] {
    const { catalog } = this;
    if (catalog.installed.length === 0) return units;
    const rank = (unit: UnitId): number => {
      if (catalog.isInstalled[unit]) return 0;
      return catalog.hasInstalledVersion(unit) ? 1 : 2;
    };
    return units.sort((a, b) => rank(a) - rank(b) || a - b);
  }
}
