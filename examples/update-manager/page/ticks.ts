// The request is the only record of what is ticked. So a remedy, which is a whole request, ticks its own boxes.
import type { Request } from "@wadkit/solver";
import type { Listing, Row } from "../protocol.ts";

export type List = keyof Listing;

export function isTicked(request: Request, list: List, row: Row): boolean {
  if (list === "installed") return request.uninstall?.some((target) => removes(target, row)) ?? false;
  const targets = [...(request.install ?? []), ...(request.update ?? []), ...(request.with ?? [])];
  // A remedy may ask for the version that is installed, which is no update.
  return targets.some((target) => names(target, row.id) && target !== `${row.id}/${row.from}`);
}

export function withTick(request: Request, list: List, row: Row, isOn: boolean): Request {
  const others = (targets: readonly string[] = []): string[] =>
    targets.filter((each) => !names(each, row.id));
  const edited = {
    ...request,
    install: others(request.install),
    update: others(request.update),
    with: others(request.with),
    uninstall:
      list === "installed"
        ? (request.uninstall ?? []).filter((target) => !removes(target, row))
        : others(request.uninstall),
  };
  if (!isOn) return edited;
  if (list === "installed") edited.uninstall.push(row.unit);
  else if (list === "available") edited.install.push(row.id);
  else if (isWhollyHeld(row)) edited.install.push(row.unit);
  else edited.update.push(row.id);
  return edited;
}

/** Ticks every one of these updates that can be had. */
export function withUpdates(request: Request, rows: readonly Row[]): Request {
  const ids = new Set(rows.filter((row) => !isWhollyHeld(row)).map(({ id }) => id));
  const others = (targets: readonly string[] = []): string[] =>
    targets.filter((target) => !ids.has(target) && !ids.has(withoutVersion(target)));
  const { install, update, uninstall } = request;
  return {
    ...request,
    install: others(install),
    update: [...others(update), ...ids],
    uninstall: others(uninstall),
  };
}

/** A request to update everything, as the ticks that say the same. */
export function asTicks({ updateAll, ...request }: Request, updates: readonly Row[]): Request {
  const named = [...(request.install ?? []), ...(request.update ?? []), ...(request.uninstall ?? [])];
  const rest = updates.filter(({ id }) => !named.some((target) => names(target, id)));
  return updateAll ? withUpdates(request, rest) : request;
}

export function withoutTicks({ channel, java, allowDowngrade }: Request): Request {
  return { channel, java, allowDowngrade };
}

/** To update it would change nothing, so its box asks for the very version, and the plan says what that takes. */
export function isWhollyHeld({ held, from }: Row): boolean {
  return held !== undefined && held.version === from;
}

function names(target: string, id: string): boolean {
  return target === id || withoutVersion(target) === id;
}

function withoutVersion(target: string): string {
  return target.replace(/\/[^/]*$/, "");
}

function removes(target: string, { id, unit }: Row): boolean {
  return target === id || target === unit;
}
