/**
 * OSGi's consistency rule, for one wiring. A bundle that gets package `u`, exported with `uses:=p`, is
 * handed objects from whichever `p` the exporter of `u` sees. If the bundle sees a `p` of its own, by
 * import, export or Require-Bundle, the two must be the same. The rule carries on through the `uses` of
 * that `p`. A package may be split over several bundles; then one set of them must contain the other.
 */

import { append } from "@wadkit/metadata/internal";
import type { UnitId } from "../catalog/catalog.ts";
import type { Bundles, Socket, Source } from "./bundles.ts";
import type { UsesConflict } from "./uses-conflict.ts";

/** A conflict, and the sockets whose present wiring is enough to bring it about. */
export interface Fault {
  readonly conflict: UsesConflict;
  readonly sockets: readonly Socket[];
}

/** Where a bundle gets a package, and the sockets that decide so. */
interface Sight {
  readonly sources: readonly Source[];
  readonly sockets: readonly Socket[];
}

/** A source that a bundle is exposed to, and the one whose `uses` led there. */
interface Exposure {
  readonly source: Source;
  readonly sockets: readonly Socket[];
  readonly from: Exposure | undefined;
}

export class ClassSpaces {
  private readonly bundles: Bundles;
  private readonly wire: (socket: Socket) => Source;
  private readonly spaces = new Map<UnitId, Map<string, Sight>>();
  private readonly hidden = new Map<UnitId, Sight[]>();
  private readonly required = new Map<UnitId, Map<UnitId, Socket[]>>();

  constructor(bundles: Bundles, wire: (socket: Socket) => Source) {
    this.bundles = bundles;
    this.wire = wire;
  }

  /** `contested` are the packages with more than one exporter, which alone can be seen twice. */
  faultOf(bundle: UnitId, contested: ReadonlySet<string>): Fault | undefined {
    const space = this.spaceOf(bundle);
    if (![...space.keys()].some((name) => contested.has(name))) return undefined;
    return this.importFault(bundle) ?? this.usesFault(bundle, space);
  }

  private importFault(bundle: UnitId): Fault | undefined {
    for (const [packageName, sockets] of this.bundles.get(bundle).imports) {
      const own = this.wire(sockets[0]).bundle;
      const differing = sockets.find((socket) => this.wire(socket).bundle !== own);
      if (differing) {
        const conflict = { bundle, packageName, own, other: this.wire(differing).bundle, through: [] };
        return { conflict, sockets: [sockets[0], differing] };
      }
      // A bundle that imports its own package from elsewhere does not export it.
      const substitute = this.bundles.get(own).imports.get(packageName)?.[0];
      if (substitute && this.wire(substitute).bundle !== own) {
        return { conflict: { bundle, packageName, own, through: [] }, sockets: [sockets[0], substitute] };
      }
    }
    return undefined;
  }

  private usesFault(bundle: UnitId, space: ReadonlyMap<string, Sight>): Fault | undefined {
    const exposed = new Map<Source["capability"], UnitId[]>();
    const queue: Exposure[] = [];
    const expose = ({ sources, sockets }: Sight, from: Exposure | undefined): void => {
      for (const source of sources) {
        if (source.bundle === bundle || !source.capability.uses) continue;
        if (exposed.get(source.capability)?.includes(source.bundle)) continue;
        append(exposed, source.capability, source.bundle);
        queue.push({ source, sockets, from });
      }
    };
    for (const sight of space.values()) expose(sight, undefined);
    // The framework counts the `uses` of a required package even where an import hides it.
    for (const sight of this.hidden.get(bundle) ?? []) expose(sight, undefined);
    for (const socket of this.bundles.get(bundle).others) {
      expose({ sources: [this.wire(socket)], sockets: [socket] }, undefined);
    }
    for (const exposure of queue) {
      for (const name of exposure.source.capability.uses ?? []) {
        const theirs = this.spaceOf(exposure.source.bundle).get(name);
        if (!theirs) continue;
        const ours = space.get(name);
        if (ours && !covers(ours, theirs) && !covers(theirs, ours))
          return fault(bundle, name, ours, theirs, exposure);
        expose(theirs, exposure);
      }
    }
    return undefined;
  }

  /** An import hides all else. Otherwise a bundle's own export joins those of the bundles it requires. */
  private spaceOf(bundle: UnitId): Map<string, Sight> {
    const known = this.spaces.get(bundle);
    if (known) return known;
    const space = new Map<string, Sight>();
    const join = (name: string, { sources, sockets }: Sight): void => {
      const earlier = space.get(name) ?? { sources: [], sockets: [] };
      space.set(name, {
        sources: [...earlier.sources, ...sources],
        sockets: [...earlier.sockets, ...sockets],
      });
    };
    const { imports, exports } = this.bundles.get(bundle);
    for (const [required, path] of this.requiredBy(bundle)) {
      const theirs = this.bundles.get(required);
      for (const [name, sources] of theirs.exports) {
        const substitute = theirs.imports.get(name)?.[0];
        join(
          name,
          substitute
            ? { sources: [this.wire(substitute)], sockets: [...path, substitute] }
            : { sources, sockets: path },
        );
        if (substitute) continue;
        for (const [part, rest] of this.requiredBy(required)) {
          const split = this.bundles.get(part).exports.get(name);
          if (split) join(name, { sources: split, sockets: [...path, ...rest] });
        }
      }
    }
    for (const [name, sources] of exports) join(name, { sources, sockets: [] });
    for (const [name, [socket]] of imports) {
      const hidden = space.get(name);
      if (hidden) append(this.hidden, bundle, hidden);
      space.set(name, { sources: [this.wire(socket)], sockets: [socket] });
    }
    this.spaces.set(bundle, space);
    return space;
  }

  /** The bundles whose exports this one sees by Require-Bundle and re-export, with the way to each. */
  private requiredBy(bundle: UnitId): Map<UnitId, Socket[]> {
    const known = this.required.get(bundle);
    if (known) return known;
    const paths = new Map<UnitId, Socket[]>([[bundle, []]]);
    for (const [from, path] of paths) {
      for (const socket of this.bundles.get(from).requiredBundles) {
        const to = this.wire(socket).bundle;
        const isSeen = from === bundle || socket.requirement.role === "reexport";
        if (isSeen && !paths.has(to)) paths.set(to, [...path, socket]);
      }
    }
    paths.delete(bundle);
    this.required.set(bundle, paths);
    return paths;
  }
}

function covers(wider: Sight, narrower: Sight): boolean {
  return narrower.sources.every(({ bundle }) => wider.sources.some((source) => source.bundle === bundle));
}

function fault(bundle: UnitId, packageName: string, ours: Sight, theirs: Sight, last: Exposure): Fault {
  const way: Exposure[] = [];
  for (let step: Exposure | undefined = last; step; step = step.from) way.unshift(step);
  const onlyIn = (a: Sight, b: Sight): UnitId =>
    (a.sources.find((source) => !covers(b, { sources: [source], sockets: [] })) ?? a.sources[0]).bundle;
  const through = way.map(({ source }) => ({ name: source.capability.name, provider: source.bundle }));
  return {
    conflict: { bundle, packageName, own: onlyIn(ours, theirs), other: onlyIn(theirs, ours), through },
    sockets: [...ours.sockets, ...theirs.sockets, ...way.flatMap(({ sockets }) => sockets)],
  };
}
