// p2 does not record which unit made which setting. But the units' instructions say so, and can be run again.

import { WadkitError } from "@wadkit/metadata";
import { unitStatements } from "@wadkit/metadata/internal";
import { createDraft } from "../actions/draft.ts";
import type { ActionContext } from "../actions/types.ts";
import type { Profile } from "../state/profile.ts";
import type { Configuration, Layout } from "../state/state.ts";
import { eclipseTouchpoint } from "../touchpoints/eclipse.ts";
import { parametersOf } from "../touchpoints/variables.ts";

const settings =
  /^(?:add(?:JvmArg|ProgramArg|ProgramProperty|Repository)|set(?:Jvm|LauncherName|\w+Prop(?:erty)?))$/;

const refuse = (): Promise<never> => Promise.reject(new Error("a setting may not fetch an artifact"));
const fetchingNothing: Pick<ActionContext, "downloads" | "admit" | "warn" | "received"> = {
  downloads: { transport: { get: refuse } },
  admit: refuse,
  warn() {},
  received() {},
};

/** A layout's configuration, with the arguments and properties that its units have set. */
export async function withUnitSettings(profile: Profile, layout: Layout): Promise<Configuration> {
  const draft = createDraft(profile.folder, layout);
  const statementsOf = unitStatements(profile.installation);
  for (const phase of ["install", "configure"]) {
    for (const unit of profile.installation.units) {
      for (const statement of statementsOf(unit, phase)) {
        const name = statement.action.replace(/.*\./, "");
        if (!settings.test(name) || !Object.hasOwn(eclipseTouchpoint.actions, name)) continue;
        const parameters = parametersOf(statement, { phase, unit, profile, draft });
        const operand = { after: unit };
        try {
          await eclipseTouchpoint.actions[name]({
            ...fetchingNothing,
            parameters,
            unit,
            operand,
            phase,
            profile,
            draft,
          });
        } catch (error) {
          // What we would not have written stays in the files as someone else's.
          if (!(error instanceof WadkitError)) throw error;
        }
      }
    }
  }
  return draft.configuration();
}
