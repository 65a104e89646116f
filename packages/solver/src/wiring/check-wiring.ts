import { createRequirement, namespaces } from "@wadkit/metadata";
import { ascending, type UnitId } from "../catalog/catalog.ts";
import { javaCapability } from "../catalog/java.ts";
import { createNeed, type Need, type UnitSet } from "../catalog/need.ts";
import type { View } from "../catalog/view.ts";
import type { Clock } from "../clock.ts";
import { BuiltinEngine } from "../sat/builtin-engine.ts";
import { type Literal, type Model, not, TRUE } from "../sat/engine.ts";
import { Bundles, type Socket } from "./bundles.ts";
import { ClassSpaces, type Fault } from "./class-space.ts";

/**
 * Looks for a consistent wiring of a candidate plan, and gives no needs if there is one. Otherwise each
 * need says: with these bundles, some provider that the candidate lacks must be there too.
 *
 * This is a small SAT problem of its own, with a variable for each source that a socket could take. Each
 * fault in a wiring rules out the choices behind it, until a wiring has none or no choice is left.
 */
export async function checkWiring(
  view: View,
  units: readonly UnitId[],
  has: UnitSet,
  clock: Clock,
): Promise<Need[]> {
  if (!units.some((unit) => view.catalog.hasUses(unit))) return [];
  const contested = contestedPackages(view, units);
  if (contested.size === 0) return [];

  const bundles = new Bundles(view, units, has);
  const wirings = new Wirings(clock);
  let hosts = units.filter((unit) => bundles.hostOf(unit) === unit);
  const lessons: Need[] = [];
  for (;;) {
    const hopeless = await wirings.next();
    if (hopeless) {
      lessons.push(lessonOf(view, bundles, has, hopeless));
      // Carry on without the bundles to blame, so that one check finds all that is wrong.
      hosts = hosts.filter((unit) => hopeless.every(({ conflict }) => conflict.bundle !== unit));
      wirings.forget(hopeless.map(({ conflict }) => conflict.bundle));
      continue;
    }
    const spaces = new ClassSpaces(bundles, (socket) => socket.sources[wirings.choiceOf(socket)]);
    const faults = hosts.flatMap((unit) => spaces.faultOf(unit, contested) ?? []);
    if (faults.length === 0) return lessons;
    wirings.ruleOut(faults);
  }
}

function contestedPackages({ catalog, java }: View, units: readonly UnitId[]): Set<string> {
  const exporters = new Map<string, UnitId>();
  const contested = new Set<string>();
  for (const unit of units) {
    for (const { namespace, name } of catalog.units[unit].provides) {
      if (namespace !== namespaces.package) continue;
      const inJava = java !== undefined && javaCapability(java, createRequirement({ namespace, name }));
      if (inJava || (exporters.get(name) ?? unit) !== unit) contested.add(name);
      exporters.set(name, unit);
    }
  }
  return contested;
}

/** Goes through the wirings that no known fault rules out. */
class Wirings {
  private readonly engine: BuiltinEngine;
  /** A socket has variables only once it has had a part in a fault. Until then it takes its first source. */
  private readonly choices = new Map<Socket, Literal[]>();
  private readonly faults = new Map<Literal, Fault>();
  private model: Model = () => false;

  constructor(clock: Clock) {
    this.engine = new BuiltinEngine(clock);
  }

  /** Moves to the next wiring. If there is none, gives faults that leave none. */
  async next(): Promise<Fault[] | undefined> {
    const model = await this.engine.solve([...this.faults.keys()]);
    if (!model) return this.engine.core.toSorted(ascending).flatMap((guard) => this.faults.get(guard) ?? []);
    this.model = model;
    return undefined;
  }

  choiceOf(socket: Socket): number {
    return Math.max(0, this.choices.get(socket)?.findIndex(this.model) ?? 0);
  }

  ruleOut(faults: readonly Fault[]): void {
    for (const fault of faults) {
      const guard = this.engine.addVariable();
      this.faults.set(guard, fault);
      const chosen = fault.sockets.map((socket) => this.literalsOf(socket)[this.choiceOf(socket)]);
      this.engine.addClause([guard, ...chosen].map(not));
    }
  }

  forget(bundles: readonly UnitId[]): void {
    for (const [guard, { conflict }] of this.faults)
      if (bundles.includes(conflict.bundle)) this.faults.delete(guard);
  }

  private literalsOf(socket: Socket): Literal[] {
    if (socket.sources.length === 1) return [TRUE];
    let literals = this.choices.get(socket);
    if (!literals) {
      literals = socket.sources.map(() => this.engine.addVariable());
      this.engine.addClause(literals);
      this.choices.set(socket, literals);
    }
    return literals;
  }
}

/**
 * Taking a provider away cannot cure the faults, so the lesson depends only on the bundles that have
 * them and on the fragments involved. The cure is another source for one of the sockets, or another host.
 */
function lessonOf(view: View, bundles: Bundles, has: UnitSet, faults: readonly Fault[]): Need {
  const { conflict } = faults[0];
  const sockets = faults.flatMap((fault) => fault.sockets);
  const involved = [
    ...faults.map((fault) => fault.conflict.bundle),
    ...sockets.flatMap(({ bundle, sources }) => [bundle, ...sources.map((source) => source.bundle)]),
  ];
  const fragments = [...new Set(involved)].flatMap((unit) => bundles.get(unit).fragments);
  const exports = (unit: UnitId): boolean =>
    view.catalog.units[unit].provides.some(({ namespace }) => namespace === namespaces.package);
  const given = new Set([
    ...faults.map((fault) => fault.conflict.bundle),
    ...sockets.flatMap(({ bundle, declarer }) => (declarer === bundle ? [] : [bundle, declarer])),
    ...fragments.filter(exports).flatMap((unit) => [unit, bundles.hostOf(unit)]),
  ]);
  const cures = new Set([
    ...sockets.flatMap(({ requirement }) => view.providers(requirement)),
    ...[...given].flatMap((unit) =>
      bundles.possibleHosts(unit).filter((host) => host < bundles.hostOf(unit)),
    ),
  ]);
  given.delete(conflict.bundle);
  const candidates = [...cures].filter((unit) => !has[unit] && view.admits(unit)).sort(ascending);
  return createNeed(
    conflict.bundle,
    candidates,
    { kind: "uses", conflict },
    { given: [...given].sort(ascending) },
  );
}
