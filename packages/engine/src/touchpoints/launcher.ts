// The actions that make up the launcher's .ini. An argument that two units add is kept twice, so that
// it stays until both have removed it.
import { resolve } from "node:path";
import { unitLabel, WadkitError } from "@wadkit/metadata";
import { quote } from "@wadkit/metadata/internal";
import type { Undo } from "../actions/draft.ts";
import type { Action, ActionContext } from "../actions/types.ts";
import { argumentGroups } from "../configurator/launcher-ini.ts";
import { claim } from "./claims.ts";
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
  addProgramArg(context) {
    const { programArguments, claims = [] } = context.draft.configuration();
    const value = programArgument(context);
    return context.draft.configure({
      programArguments: [...programArguments, value],
      claims: [...claims, { unit: unitLabel(context.unit), setting: "argument", value }],
    });
  },
  removeProgramArg,
  setJvm(context) {
    const isUnset = ["", "null"].includes(context.parameters.jvm ?? "");
    const { value, claims } = claim(context, "jvm", isUnset ? "" : oneLine(context, "jvm"));
    const others = withoutOption(context.draft.configuration().programArguments, "-vm");
    return context.draft.configure({ programArguments: value ? [...others, "-vm", value] : others, claims });
  },
  setLauncherName(context) {
    const { name = "" } = context.parameters;
    if (/[/\\:\p{Cc}]/u.test(name)) throw new WadkitError("refused", `${quote(name)} is not a file name`);
    const { value, claims } = claim(context, "launcher", name.replace(/\.exe$/i, ""));
    return context.draft.configure({ launcherName: value || undefined, claims });
  },
};

/** The launcher finds its own parts relative to the installation, which can then be moved. */
function programArgument(context: ActionContext): string {
  const value = oneLine(context, "programArg");
  const location = context.draft.artifacts.get(unitLabel(context.unit))?.[0]?.location?.replace(/\/$/, "");
  return location !== undefined && value === resolve(context.profile.folder, location) ? location : value;
}

/** As in p2, an option goes together with its values, and to remove a value by itself does nothing. */
function removeProgramArg(context: ActionContext): Undo {
  const { programArguments, claims = [] } = context.draft.configuration();
  const option = programArgument(context);
  const own = claims.filter(
    ({ unit, setting }) => setting === "argument" && unit === unitLabel(context.unit),
  );
  const groups = argumentGroups(own.map(({ value }) => value));
  const at = groups.findLastIndex(([first]) => first === option);
  const start = groups.slice(0, at).flat().length;
  const going = at < 0 ? [] : own.slice(start, start + groups[at].length);
  return context.draft.configure({
    programArguments: withoutOption(programArguments, option, groups[at]),
    claims: claims.filter((other) => !going.includes(other)),
  });
}

/** Where the option is there twice, the one that goes is `own`, or else the last. */
function withoutOption(all: readonly string[], option: string, own?: readonly string[]): string[] {
  const groups = argumentGroups(all);
  const exact = groups.findLastIndex((group) => group.join("\n") === own?.join("\n"));
  const at = exact < 0 ? groups.findLastIndex(([first]) => first === option) : exact;
  return groups.filter((_, index) => index !== at).flat();
}
