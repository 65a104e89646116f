import type { Warning } from "../../../base/error.ts";
import { append } from "../../../base/multimap.ts";
import { type Unit, unitLabel } from "../../../model/unit.ts";

/** Takes the name of something that p2 cannot express, and that a unit can do without. */
export type Lose = (construct: string) => void;

/** Thrown for something that p2 cannot express, and without which a unit would mean another thing. */
export class Inexpressible extends Error {}

const mostNamed = 10;

/** What was left out of an index. */
export class Losses {
  private readonly parts = new Map<string, string[]>();
  private readonly units: Warning[] = [];

  /** The result of `write`, unless the whole unit has to be left out. */
  of<T>(unit: Unit, write: (lose: Lose) => T): T | undefined {
    const lost = new Set<string>();
    try {
      const written = write((construct) => lost.add(construct));
      for (const construct of lost) append(this.parts, construct, unitLabel(unit));
      return written;
    } catch (error) {
      if (!(error instanceof Inexpressible)) throw error;
      const message = `${unitLabel(unit)} is left out of the p2 index, which cannot be given ${error.message}`;
      this.units.push({ code: "not-in-p2", message, location: unit.origin });
      return undefined;
    }
  }

  warnings(): Warning[] {
    const parts = [...this.parts].map(([construct, labels]) => {
      const more = labels.length > mostNamed ? ` and ${labels.length - mostNamed} more` : "";
      const message = `p2 cannot express ${construct}, so its index says less of ${labels.slice(0, mostNamed).join(", ")}${more}`;
      return { code: "lost-in-p2", message };
    });
    return [...this.units, ...parts];
  }
}
