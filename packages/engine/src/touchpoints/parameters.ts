import { resolve } from "node:path";
import { unitLabel, WadkitError } from "@wadkit/metadata";
import { quote } from "@wadkit/metadata/internal";
import type { ActionContext } from "../actions/types.ts";
import { confine, isWithin, pathFrom } from "../disk/paths.ts";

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
  return reachable(context, names.map((name) => required(context, name)).join("/"));
}

/** Of a pool outside the installation, a unit may change only its own artifact. */
export function reachable({ profile: { folder }, draft, unit }: ActionContext, written: string): string {
  const path = pathFrom(folder, resolve(folder, written));
  const own = draft.pool === undefined ? [] : (draft.artifacts.get(unitLabel(unit)) ?? []);
  const isOwn = own.some(({ location }) => location?.endsWith("/") && isWithin(path, location.slice(0, -1)));
  return isOwn ? path : confine(folder, written);
}

export function isTrue({ parameters }: ActionContext, name: string): boolean {
  return parameters[name]?.toLowerCase() === "true";
}
