// The actions that make up the launcher's .ini. An argument that two units add is kept twice, so that
// it stays until both have removed it.
import { resolve } from "node:path";
import { unitLabel, WadkitError } from "@wadkit/metadata";
import { quote } from "@wadkit/metadata/internal";
import { argumentGroups } from "../configurator/launcher-ini.ts";
import type { Action, ActionContext, Undo } from "../perform/types.ts";
import { oneLine } from "./parameters.ts";

export const launcherActions: Readonly<Record<string, Action>> = {
  addJvmArg: (context) =>
    context.draft.configure({
      jvmArguments: [...context.draft.configuration().jvmArguments, oneLine(context, "jvmArg")],
    }),
  removeJvmArg(context) {
    const { jvmArguments } = context.draft.configuration();
    const at = jvmArguments.lastIndexOf(oneLine(context, "jvmArg"));
    return at < 0 ? undefined : context.draft.configure({ jvmArguments: jvmArguments.toSpliced(at, 1) });
  },
  addProgramArg: (context) =>
    context.draft.configure({
      programArguments: [...context.draft.configuration().programArguments, programArgument(context)],
    }),
  // As in p2, an option goes together with its values, and to remove a value by itself does nothing.
  removeProgramArg: (context) => replaceOption(context, programArgument(context), []),
  setJvm(context) {
    const isUnset = ["", "null"].includes(context.parameters.jvm ?? "");
    return replaceOption(context, "-vm", isUnset ? [] : ["-vm", oneLine(context, "jvm")]);
  },
  setLauncherName({ draft, parameters: { name } }) {
    if (name && /[/\\:\p{Cc}]/u.test(name))
      throw new WadkitError("refused", `${quote(name)} is not a file name`);
    return draft.configure({ launcherName: name?.replace(/\.exe$/i, "") || undefined });
  },
};

/** The launcher finds its own parts relative to the installation, which can then be moved. */
function programArgument(context: ActionContext): string {
  const value = oneLine(context, "programArg");
  const location = context.draft.artifacts.get(unitLabel(context.unit))?.[0]?.location?.replace(/\/$/, "");
  return location !== undefined && value === resolve(context.profile.folder, location) ? location : value;
}

function replaceOption({ draft }: ActionContext, option: string, replacement: readonly string[]): Undo {
  const groups = argumentGroups(draft.configuration().programArguments);
  const at = groups.findLastIndex(([first]) => first === option);
  return draft.configure({
    programArguments: [...groups.filter((_, index) => index !== at).flat(), ...replacement],
  });
}
