import type { Requirement } from "@wadkit/metadata";
import { memoised } from "@wadkit/metadata/internal";
import { none, type UnitId } from "../catalog/unit-ids.ts";
import { type Bundles, bundleOf, type Socket, type Source } from "./bundles.ts";
import type { Package } from "./packages.ts";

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

const noBundles: ReadonlySet<UnitId> = new Set();

export class ClassSpaces {
  readonly bundles: Bundles;
  readonly wire: Wiring;
  private readonly reexports: (requirement: Requirement) => boolean;
  private readonly spaces = new Map<Package, PackageSpace>();

  constructor(bundles: Bundles, wire: Wiring, reexports: (requirement: Requirement) => boolean) {
    this.bundles = bundles;
    this.wire = wire;
    this.reexports = reexports;
  }

  /** The bundles whose exports this one sees by Require-Bundle and re-export. */
  readonly requiredBy = memoised((bundle: UnitId): ReadonlySet<UnitId> => {
    const pending = [this.bundles.requiredBundlesOf(bundle)];
    if (pending[0].length === 0) return noBundles;
    const reached = new Set<UnitId>();
    for (let next = 0; next < pending.length; next++) {
      const sockets = pending[next];
      for (let i = 0; i < sockets.length; i++) {
        const to = this.wire(sockets[i]);
        if (!to || reached.has(to.bundle)) continue;
        reached.add(to.bundle);
        const onward = this.reexportsOf(to.bundle);
        if (onward.length > 0) pending.push(onward);
      }
    }
    return reached;
  });

  private readonly reexportsOf = memoised((bundle: UnitId) =>
    this.bundles.requiredBundlesOf(bundle).filter(({ requirement }) => this.reexports(requirement)),
  );

  of(name: Package): PackageSpace {
    let space = this.spaces.get(name);
    if (!space) {
      space = new PackageSpace(this, name);
      this.spaces.set(name, space);
    }
    return space;
  }

  /** An import of the package is now wired otherwise. No other package's space depends on that. */
  forget(name: Package): void {
    this.spaces.delete(name);
  }
}

/** Where each bundle gets one package. */
export class PackageSpace {
  private readonly spaces: ClassSpaces;
  private readonly name: Package;
  private readonly exports: readonly Source[];
  /** By the bundles of a sight. Hundreds of bundles see the same. */
  private parts: Map<UnitId | string, ReadonlySet<UnitId>> | undefined;

  constructor(spaces: ClassSpaces, name: Package) {
    this.spaces = spaces;
    this.name = name;
    this.exports = spaces.bundles.firstExportsOf(name);
  }

  imported(bundle: UnitId): Source | undefined {
    const sockets = this.spaces.bundles.importsOf(bundle, this.name);
    for (let i = 0; i < sockets.length; i++) {
      const source = this.spaces.wire(sockets[i]);
      if (source) return source;
    }
    return undefined;
  }

  /** A bundle that imports its own package from elsewhere does not export it. */
  exported(bundle: UnitId): Source | undefined {
    const { exports } = this;
    for (let i = 0; i < exports.length; i++)
      if (exports[i].bundle === bundle)
        return (this.imported(bundle)?.bundle ?? bundle) === bundle ? exports[i] : undefined;
    return undefined;
  }

  /** A required bundle that has given up its export hands on what it imports instead. */
  required(bundle: UnitId): Sight {
    const { exports } = this;
    const required = this.spaces.requiredBy(bundle);
    let sight: Sight = none;
    for (let i = 0; i < exports.length; i++) {
      const own = exports[i];
      if (required.has(own.bundle)) sight = sight.concat(this.imported(own.bundle) ?? own);
    }
    return sight;
  }

  /** Each way in which a bundle itself sees the package. An import hides all else. */
  own(bundle: UnitId): readonly Sight[] {
    const imported = this.imported(bundle);
    if (imported) return [[imported]];
    const exported = this.exported(bundle);
    const required = this.required(bundle);
    if (required.length === 0) return exported ? [[exported]] : none;
    return exported ? [[exported], required] : [required];
  }

  /** What a bundle means by the package, where one of its capabilities uses it. Here an import comes last. */
  used(bundle: UnitId): Sight {
    const exported = this.exported(bundle);
    if (exported) return [exported];
    const required = this.required(bundle);
    const imported = required.length > 0 ? undefined : this.imported(bundle);
    return imported ? [imported] : required;
  }

  /** The bundles that hold the parts of the package. */
  partsOf(sight: Sight): ReadonlySet<UnitId> {
    const key = sight.length === 1 ? sight[0].bundle : sight.map(bundleOf).join();
    this.parts ??= new Map();
    const known = this.parts.get(key);
    if (known) return known;
    const parts = new Set(sight.map(bundleOf));
    for (const part of parts) for (const { bundle } of this.required(part)) parts.add(bundle);
    this.parts.set(key, parts);
    return parts;
  }
}
