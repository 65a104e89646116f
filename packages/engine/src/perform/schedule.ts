// Turns operands into the actions to run, so that a fault in any instruction shows before the first runs.
import { isDeepStrictEqual } from "node:util";
import { type Installation, type Statement, type Unit, unitLabel, WadkitError } from "@wadkit/metadata";
import { quote, unitStatements } from "@wadkit/metadata/internal";
import type { Action, Operand, Phase, Touchpoint } from "../actions/types.ts";

/** What one phase does for one unit. */
export interface Job {
  readonly unit: Unit;
  readonly operand: Operand;
  readonly calls: readonly { readonly statement: Statement; readonly action: Action }[];
}

export interface Schedule {
  readonly phase: Phase;
  readonly jobs: readonly Job[];
}

export function schedule(
  states: { readonly before: Installation; readonly after: Installation },
  phases: readonly Phase[],
  operands: readonly Operand[],
  touchpoints: readonly Touchpoint[],
): Schedule[] {
  const written = { before: unitStatements(states.before), after: unitStatements(states.after) };
  const callsOf = (phase: Phase, unit: Unit, side: Phase["side"]): Job["calls"] => {
    const given = written[side](unit, phase.id);
    const statements = phase.statements?.(unit, given) ?? given;
    return statements.map((statement) => ({
      statement,
      action: findAction(statement, unit, phase, touchpoints),
    }));
  };
  // A unit that stays is done again if it has gained or lost a configuration unit.
  const moving = new Set(operands.flatMap(({ after }) => (after ? unitLabel(after) : [])));
  const reconfigured = states.after.units
    .filter((unit) => !moving.has(unitLabel(unit)))
    .filter((unit) =>
      phases.some(({ id }) => !isDeepStrictEqual(written.before(unit, id), written.after(unit, id))),
    );
  const all: Operand[] = [...operands, ...reconfigured.map((unit) => ({ before: unit, after: unit }))];
  return phases.map((phase) => {
    const jobs = all.flatMap((operand) => {
      // A unit whose removal needs an unknown action is not let in, since it could never leave.
      if (operand.after && phase.side === "before") callsOf(phase, operand.after, "after");
      const unit = operand[phase.side];
      return unit ? [{ unit, operand, calls: callsOf(phase, unit, phase.side) }] : [];
    });
    return { phase, jobs: jobs.filter(({ calls }) => calls.length > 0) };
  });
}

function findAction(
  { action }: Statement,
  unit: Unit,
  phase: Phase,
  touchpoints: readonly Touchpoint[],
): Action {
  const dot = action.lastIndexOf(".");
  const [namespace, name] = [action.slice(0, Math.max(dot, 0)), action.slice(dot + 1)];
  const own = touchpoints.filter(({ id }) => id === unit.details.touchpoint);
  const places = namespace
    ? touchpoints.filter((touchpoint) => (touchpoint.namespace ?? touchpoint.id) === namespace)
    : [phase, ...own, ...touchpoints];
  const found = places.find(({ actions = {} }) => Object.hasOwn(actions, name))?.actions?.[name];
  if (found) return found;
  const reason = `${unitLabel(unit)} calls the unknown action ${quote(action)} in the ${phase.id} phase`;
  throw new WadkitError("unsupported", reason, unit.origin);
}
