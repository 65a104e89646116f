import { type Unit, unitLabel } from "../model/unit.ts";

const mostNamed = 5;

/** `a`, `a and b`, `a, b, c, d, e and 7 more` */
export function some(names: readonly string[]): string {
  const named =
    names.length > mostNamed ? [...names.slice(0, mostNamed), `${names.length - mostNamed} more`] : names;
  return named.length > 1 ? `${named.slice(0, -1).join(", ")} and ${named.at(-1)}` : named.join("");
}

/** A finding's message: one line, and a few of the details that there may be thousands of. */
export function withDetails(headline: string, details: readonly string[]): string {
  const rest = details.length > mostNamed ? [`and ${details.length - mostNamed} more`] : [];
  return [headline, ...details.slice(0, mostNamed), ...rest].join("\n");
}

/** `app 1.0.0` */
export function spoken({ id, version }: Pick<Unit, "id" | "version">): string {
  return `${id} ${version.text}`;
}

/** A finding's `units`. */
export function labelsOf(units: readonly Unit[]): string[] {
  return [...new Set(units.map(unitLabel))].sort();
}
