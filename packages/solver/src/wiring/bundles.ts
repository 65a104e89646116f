import { type Capability, namespaces, type Requirement } from "@wadkit/metadata";
import { append, meets } from "@wadkit/metadata/internal";
import type { UnitId } from "../catalog/catalog.ts";
import { javaCapability } from "../catalog/java.ts";
import type { UnitSet } from "../catalog/need.ts";
import type { View } from "../catalog/view.ts";
import { JAVA } from "./uses-conflict.ts";

/** A capability, and the bundle that offers it at run time: for a fragment's, the host. */
export interface Source {
  readonly bundle: UnitId;
  readonly capability: Capability;
}

/** A requirement that the framework wires to one of its sources. */
export interface Socket {
  readonly bundle: UnitId;
  /** The bundle itself, or one of its fragments. */
  readonly declarer: UnitId;
  readonly requirement: Requirement;
  readonly sources: readonly Source[];
}

/** A host with its fragments, as the framework sees them: one class space. */
export interface Bundle {
  readonly fragments: readonly UnitId[];
  readonly exports: ReadonlyMap<string, readonly Source[]>;
  /** A host and its fragments may each import the same package. */
  readonly imports: ReadonlyMap<string, readonly Socket[]>;
  readonly requiredBundles: readonly Socket[];
  /** Requirements on generic capabilities, which may have `uses` too. */
  readonly others: readonly Socket[];
}

/** The units of a candidate plan as bundles. Each is worked out when first asked for. */
export class Bundles {
  private readonly view: View;
  private readonly has: UnitSet;
  private readonly hosts = new Map<UnitId, UnitId>();
  private readonly fragments = new Map<UnitId, UnitId[]>();
  private readonly bundles = new Map<UnitId, Bundle>([
    [JAVA, { fragments: [], exports: new Map(), imports: new Map(), requiredBundles: [], others: [] }],
  ]);

  constructor(view: View, units: readonly UnitId[], has: UnitSet) {
    this.view = view;
    this.has = has;
    for (const unit of units) {
      // Equinox attaches a fragment to the newest host that fits.
      const host = this.possibleHosts(unit).find((candidate) => has[candidate]);
      if (host === undefined) continue;
      this.hosts.set(unit, host);
      append(this.fragments, host, unit);
    }
  }

  /** Newest first, and none unless the unit is a fragment. */
  possibleHosts(unit: UnitId): readonly UnitId[] {
    const { view } = this;
    const requirement = view.catalog.units[unit].requires.find(({ role }) => role === "host");
    return requirement
      ? view.providers(requirement).filter((host) => host !== unit && view.admits(host))
      : [];
  }

  hostOf(unit: UnitId): UnitId {
    return this.hosts.get(unit) ?? unit;
  }

  get(unit: UnitId): Bundle {
    const bundle = this.bundles.get(unit) ?? this.assemble(unit);
    this.bundles.set(unit, bundle);
    return bundle;
  }

  private assemble(bundle: UnitId): Bundle {
    const { view } = this;
    const fragments = this.fragments.get(bundle) ?? [];
    const exports = new Map<string, Source[]>();
    const imports = new Map<string, Socket[]>();
    const requiredBundles: Socket[] = [];
    const others: Socket[] = [];
    for (const capability of [bundle, ...fragments].flatMap((unit) => view.catalog.units[unit].provides)) {
      if (capability.namespace === namespaces.package)
        append(exports, capability.name, { bundle, capability });
    }
    for (const declarer of [bundle, ...fragments]) {
      for (const requirement of view.catalog.units[declarer].requires) {
        if (!isWired(requirement) || !view.applies(requirement.filter)) continue;
        const socket = { bundle, declarer, requirement, sources: this.sourcesFor(requirement) };
        if (socket.sources.length === 0) continue;
        if (requirement.namespace === namespaces.package)
          append(imports, socket.sources[0].capability.name, socket);
        else if (requirement.namespace === namespaces.bundle) requiredBundles.push(socket);
        else others.push(socket);
      }
    }
    return { fragments, exports, imports, requiredBundles, others };
  }

  private sourcesFor(requirement: Requirement): Source[] {
    const { view } = this;
    const java = view.java === undefined ? undefined : javaCapability(view.java, requirement);
    const sources = view.providers(requirement).flatMap((unit): Source[] => {
      if (!this.has[unit]) return [];
      const capabilities = view.catalog.units[unit].provides.filter((each) => meets(each, requirement));
      return capabilities.map((capability) => ({ bundle: this.hostOf(unit), capability }));
    });
    return java ? [...sources, { bundle: JAVA, capability: java }] : sources;
  }
}

/** The framework leaves an optional requirement unwired sooner than fail, so those are never in the way. */
function isWired({ necessity, namespace, role }: Requirement): boolean {
  const isRunTime = namespace !== namespaces.unit && namespace !== namespaces.environment;
  return necessity === "mandatory" && isRunTime && (role === undefined || role === "reexport");
}
