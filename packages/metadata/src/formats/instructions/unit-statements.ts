// What is done for a unit comes from several sources. They run from the weakest to the strongest, so
// that the strongest has the last word:
//
//   1. the attached configuration unit, if it is a default one;
//   2. the start setting that its id had when the folder was taken over;
//   3. the unit's own instructions;
//   4. the attached configuration unit, if it is a specific one;
//   5. any awad that starts it, as a kit does.

import { WadkitError, type Warning } from "../../base/error.ts";
import { memoised } from "../../base/memoised.ts";
import { mayHave, someDetails } from "../../compiled/compiled-index.ts";
import { traits } from "../../compiled/traits.ts";
import { simpleConfigurator } from "../../model/eclipse-names.ts";
import type { Installation, StartSetting } from "../../model/installation.ts";
import { type Unit, unitLabel } from "../../model/unit.ts";
import { attachments, isBundle, isConfigurationUnit } from "./attachment.ts";
import { parseInstruction, type Statement } from "./statement.ts";

/** The property of an awad that lists, between spaces, the ids of bundles to start. */
export const startsProperty = "wadkit.starts";

/** Unless it starts first, this bundle cannot install the others. */
const configurator = { id: simpleConfigurator, level: 1, started: true };

/** The statements of one phase for a unit. */
export type StatementsOf = (unit: Unit, phase: string) => readonly Statement[];

/** Gives a function that lists what to do for a unit, as a part of `installation`. */
export function unitStatements(
  { units, startSettings = {} }: Installation,
  warn: (warning: Warning) => void = () => {},
): StatementsOf {
  const attachedTo = attachments(units, warn);
  const started = new Set(
    units.flatMap(
      (unit) =>
        (unit.kind === "awad" && someDetails(unit, "installing").properties?.[startsProperty]?.split(" ")) ||
        [],
    ),
  );
  // A default configuration unit speaks for every bundle, so it is parsed once.
  const configured = memoised((phase: string) => memoised((unit: Unit) => written(unit, phase)));
  return (unit, phase) => {
    if (isConfigurationUnit(unit)) return [];
    const attached = attachedTo(unit);
    const theirs = attached ? configured(phase)(attached.unit) : [];
    const usual = unit.id === configurator.id ? configurator : undefined;
    const setting = Object.hasOwn(startSettings, unit.id) ? startSettings[unit.id] : usual;
    const own = written(unit, phase);
    if (own.length === 0 && !setting && !started.has(unit.id)) return theirs;
    const starts = phase === "configure" && isBundle(unit);
    return [
      ...(attached?.isDefault ? theirs : []),
      ...(setting && starts ? settingStatements(setting) : []),
      ...own,
      ...(attached?.isDefault ? [] : theirs),
      ...(started.has(unit.id) && starts ? [{ action: "markStarted", parameters: { started: "true" } }] : []),
    ];
  };
}

/** Which part of a start setting a statement gives, if any. */
export function startField({ action }: Statement): keyof StartSetting | undefined {
  const name = action.replace("org.eclipse.equinox.p2.touchpoint.eclipse.", "");
  if (name === "setStartLevel") return "level";
  return name === "markStarted" ? "started" : undefined;
}

function settingStatements({ level, started }: StartSetting): Statement[] {
  return [
    { action: "setStartLevel", parameters: { startLevel: String(level) } },
    { action: "markStarted", parameters: { started: String(started) } },
  ];
}

/** Start settings written under `install` wait for `configure`, or a weaker source would undo them there. */
function written(unit: Unit, phase: string): Statement[] {
  if (!mayHave(unit, traits.instructions) || !someDetails(unit, "installing").instructions) return [];
  if (phase === "install") return parsed(unit, phase).filter((statement) => !startField(statement));
  const early = phase === "configure" ? parsed(unit, "install").filter(startField) : [];
  return [...early, ...parsed(unit, phase)];
}

function parsed(unit: Unit, phase: string): Statement[] {
  const instructions =
    someDetails(unit, "installing").instructions?.filter((instruction) => instruction.phase === phase) ?? [];
  try {
    return instructions.flatMap(parseInstruction);
  } catch (error) {
    if (!(error instanceof WadkitError)) throw error;
    throw new WadkitError(error.code, `${unitLabel(unit)}, under ${phase}: ${error.reason}`, unit.origin);
  }
}
