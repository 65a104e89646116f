import type { Request } from "../types/request.ts";

/** A change to a request. */
export interface Edit {
  /** What it does, as an imperative clause in lower case. */
  readonly text: string;
  /** How much the user gives up by it. */
  readonly harm: number;
  /** How many things it changes. */
  readonly size: number;
  apply(request: Request): Request;
}

export const harms = { correct: 0, otherVersion: 1, leaveOut: 2, downgrade: 3, uninstall: 4 } as const;

/** The request with each of its specs rewritten, or left out where `change` gives nothing. */
export function mapUnitSpecs(request: Request, change: (text: string) => string | undefined): Request {
  const changed = (texts: readonly string[] | undefined): string[] | undefined =>
    texts?.flatMap((text) => change(text) ?? []);
  const { install, update, uninstall } = request;
  return {
    ...request,
    install: changed(install),
    update: changed(update),
    uninstall: changed(uninstall),
    with: changed(request.with),
  };
}

/** The request without the fields that say nothing. */
export function tidied(request: Request): Request {
  const says = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  return Object.fromEntries(Object.entries(request).filter(([, value]) => says(value)));
}

export function asksForAnything({ install, update, updateAll, uninstall, with: extras }: Request): boolean {
  return Boolean(updateAll || install?.length || update?.length || uninstall?.length || extras?.length);
}
