import { WadkitError } from "@wadkit/metadata";
import { quote } from "@wadkit/metadata/internal";
import type { ActionContext } from "../actions/types.ts";
import { confine } from "../disk/paths.ts";

export function required({ parameters }: ActionContext, name: string): string {
  if (!parameters[name]) throw new WadkitError("malformed", `it needs the parameter ${name}`);
  return parameters[name];
}

/** A value that is to be a line of a file. */
export function oneLine(context: ActionContext, name: string): string {
  const value = required(context, name);
  if (/[\r\n\0]/.test(value))
    throw new WadkitError("malformed", `${name} must be one line, not ${quote(value)}`);
  return value;
}

/** The path within the installation that a parameter names, or a folder and a name in it together. */
export function pathOf(context: ActionContext, ...names: readonly string[]): string {
  return confine(context.profile.folder, names.map((name) => required(context, name)).join("/"));
}

export function isTrue({ parameters }: ActionContext, name: string): boolean {
  return parameters[name]?.toLowerCase() === "true";
}
