/** What people read about a unit, and what an installer does with it. Text is plain, never markup. */
export interface UnitDetails {
  readonly name?: string;
  readonly vendor?: string;
  /** When it was created or last changed, as an RFC 3339 time in UTC. */
  readonly updated?: string;
  readonly description?: Prose;
  readonly copyright?: Prose;
  readonly licenses?: readonly Prose[];
  readonly releaseNotes?: Prose;
  readonly categories?: readonly string[];
  /** The URL of the unit's own UPDATE.XML. */
  readonly self?: string;
  /** The URL of the cwad where newer versions appear. */
  readonly current?: string;
  /** Properties with no field of their own, such as p2's `maven-groupId`. */
  readonly properties?: Readonly<Record<string, string>>;
  /** The id of the touchpoint that carries out the instructions, where it is not the usual one. */
  readonly touchpoint?: string;
  readonly instructions?: readonly Instruction[];
}

/** Text given inline, at an absolute URL, or both. */
export interface Prose {
  readonly text?: string;
  readonly url?: string;
}

/** The actions for one phase, unparsed, such as `setStartLevel(startLevel:2);` for `configure`. */
export interface Instruction {
  readonly phase: string;
  readonly actions: string;
  /** A comma list of the qualified names of actions that `actions` calls by their short names. */
  readonly imports?: string;
}
