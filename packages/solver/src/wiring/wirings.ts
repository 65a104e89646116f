import { ascending, type UnitId } from "../catalog/unit-ids.ts";
import { BuiltinEngine } from "../sat/builtin-engine.ts";
import type { Clock } from "../sat/clock.ts";
import { type Literal, not, TRUE } from "../sat/engine.ts";
import type { Socket } from "./bundles.ts";
import type { Wiring } from "./class-space.ts";
import type { Fault } from "./faults.ts";

/**
 * Goes through the wirings that no known fault rules out. This is a small SAT problem of its own, with a
 * variable for each source that a socket could take.
 *
 * The framework wires an optional requirement wherever it can, and undoes that only where the wire leads to
 * a conflict. It does not give up an optional import for the sake of another package that uses it.
 */
export class Wirings {
  /** The sockets in which the present wiring differs from the one before. */
  moved: readonly Socket[] = [];
  private readonly engine: BuiltinEngine;
  /** A socket has variables only once it has had a part in a fault. Until then it takes its first source. */
  private readonly choices = new Map<Socket, Literal[]>();
  /** For the optional sockets that have to stay wired, the literal that says they are. */
  private readonly wired = new Map<Socket, Literal>();
  private readonly faults = new Map<Literal, Fault>();
  private readonly chosen = new Map<Socket, number>();

  constructor(clock: Clock) {
    this.engine = new BuiltinEngine(clock);
  }

  /** Moves to the next wiring. If there is none, gives faults that leave none, the earliest first. */
  async next(): Promise<Fault[] | undefined> {
    const model = await this.engine.solve([...this.wired.values(), ...this.faults.keys()]);
    if (!model) return this.engine.core.toSorted(ascending).flatMap((guard) => this.faults.get(guard) ?? []);
    const before = [...this.choices.keys()].map((socket) => this.choiceOf(socket));
    for (const [socket, literals] of this.choices)
      this.chosen.set(socket, Math.max(0, literals.findIndex(model)));
    this.moved = [...this.choices.keys()].filter((socket, i) => this.choiceOf(socket) !== before[i]);
    return undefined;
  }

  readonly wire: Wiring = (socket) => socket.sources[this.choiceOf(socket)];

  /** The sockets that do not take their first source. */
  get unusual(): Socket[] {
    return [...this.chosen.keys()].filter((socket) => this.choiceOf(socket) > 0);
  }

  ruleOut(faults: readonly Fault[]): void {
    const clauses = faults.map(({ sockets }) =>
      sockets.map((socket) => [socket, this.choiceOf(socket)] as const),
    );
    for (const [at, fault] of faults.entries()) {
      const guard = this.engine.addVariable();
      this.faults.set(guard, fault);
      const chosen = clauses[at].map(([socket, choice]) => this.literalsOf(socket)[choice]);
      this.engine.addClause([guard, ...chosen].map(not));
      for (const socket of fault.leading) this.wired.delete(socket);
    }
  }

  forget(bundle: UnitId): void {
    for (const [guard, { conflict }] of this.faults)
      if (conflict.bundle === bundle) this.faults.delete(guard);
  }

  /** One past the last source stands for no wire. */
  private choiceOf(socket: Socket): number {
    return this.chosen.get(socket) ?? 0;
  }

  private literalsOf(socket: Socket): Literal[] {
    const { sources, requirement } = socket;
    const isOptional = requirement.necessity !== "mandatory";
    if (sources.length + Number(isOptional) <= 1) return [TRUE];
    let literals = this.choices.get(socket);
    if (!literals) {
      literals = Array.from({ length: sources.length + Number(isOptional) }, () => this.engine.addVariable());
      this.engine.addClause(literals);
      this.choices.set(socket, literals);
      // An import from p2's metadata may have attributes that nothing matches.
      if (isOptional && !requirement.partial) this.wired.set(socket, not(literals[sources.length]));
    }
    return literals;
  }
}
