import type { Requirement } from "@wadkit/metadata";
import { memoised } from "@wadkit/metadata/internal";
import { none, type UnitId } from "../catalog/unit-ids.ts";
import type { Bundles, Socket, Source } from "./bundles.ts";

/*
 * Where each bundle gets each package, for one wiring.
 *
 * A package may be split: a bundle that exports `p` and also gets `p` by Require-Bundle hands on all the
 * parts together. So what a bundle sees of a package is a set of bundles, and two sets agree if one
 * contains the other.
 */

/** The source that a socket is wired to. An optional one may have none. */
export type Wiring = (socket: Socket) => Source | undefined;

/** The exports through which a bundle gets a package. Each may have more parts behind it. */
export type Sight = readonly Source[];

export class ClassSpaces {
  readonly bundles: Bundles;
  readonly wire: Wiring;
  private readonly reexports: (requirement: Requirement) => boolean;

  constructor(bundles: Bundles, wire: Wiring, reexports: (requirement: Requirement) => boolean) {
    this.bundles = bundles;
    this.wire = wire;
    this.reexports = reexports;
  }

  /** The bundles whose exports this one sees by Require-Bundle and re-export. */
  readonly requiredBy = memoised((bundle: UnitId): ReadonlySet<UnitId> => {
    const reached = new Set<UnitId>();
    const follow = (from: UnitId, isDirect: boolean): void => {
      for (const socket of this.bundles.requiredBundlesOf(from)) {
        const to = isDirect || this.reexports(socket.requirement) ? this.wire(socket) : undefined;
        if (to) reached.add(to.bundle);
      }
    };
    follow(bundle, true);
    for (const from of reached) follow(from, false);
    return reached;
  });

  imported(bundle: UnitId, name: string): Source | undefined {
    const sockets = this.bundles.importsOf(bundle)(name);
    for (let i = 0; i < sockets.length; i++) {
      const source = this.wire(sockets[i]);
      if (source) return source;
    }
    return undefined;
  }

  /** A bundle that imports its own package from elsewhere does not export it. */
  exported(bundle: UnitId, name: string): Source | undefined {
    const own = this.bundles.exportsOf(name).get(bundle)?.[0];
    return own && (this.imported(bundle, name)?.bundle ?? bundle) === bundle ? own : undefined;
  }

  /** A required bundle that has given up its export hands on what it imports instead. */
  required(bundle: UnitId, name: string): Sight {
    const required = this.requiredBy(bundle);
    if (required.size === 0) return none;
    const exports = this.bundles.firstExportsOf(name);
    let sight: Sight = none;
    for (let i = 0; i < exports.length; i++) {
      const own = exports[i];
      if (required.has(own.bundle)) sight = [...sight, this.imported(own.bundle, name) ?? own];
    }
    return sight;
  }

  /** Each way in which a bundle itself sees a package. An import hides all else. */
  own(bundle: UnitId, name: string): Sight[] {
    const imported = this.imported(bundle, name);
    if (imported) return [[imported]];
    const exported = this.exported(bundle, name);
    return [exported ? [exported] : none, this.required(bundle, name)].filter((sight) => sight.length > 0);
  }

  /** What a bundle means by a package that one of its capabilities uses. Here an import comes last. */
  used(bundle: UnitId, name: string): Sight {
    const exported = this.exported(bundle, name);
    if (exported) return [exported];
    const required = this.required(bundle, name);
    const imported = required.length > 0 ? undefined : this.imported(bundle, name);
    return imported ? [imported] : required;
  }

  /** The bundles that hold the parts of a package. */
  partsOf(sight: Sight, name: string): Set<UnitId> {
    const parts = new Set(sight.map(({ bundle }) => bundle));
    for (const part of parts) for (const { bundle } of this.required(part, name)) parts.add(bundle);
    return parts;
  }
}
