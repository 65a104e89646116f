import { resolve } from "node:path";
import { type Statement, unitLabel } from "@wadkit/metadata";
import { expandVariables } from "@wadkit/metadata/internal";
import type { ActionContext } from "../actions/types.ts";
import { storedAt } from "../disk/store.ts";
import { eclipseTouchpoint } from "./eclipse.ts";

/** A statement's parameters, with their variables expanded. */
export function parametersOf(
  statement: Statement,
  context: Pick<ActionContext, "phase" | "unit" | "profile" | "draft">,
): Record<string, string> {
  const variables = variablesOf(context);
  const expand = (value: string): string =>
    /^@artifact(?:$|\/)/.test(value)
      ? variables["artifact.location"] + expandVariables(value.slice("@artifact".length), variables)
      : expandVariables(value, variables);
  return Object.fromEntries(
    Object.entries(statement.parameters).map(([name, value]) => [name, expand(value)]),
  );
}

function variablesOf({
  phase,
  unit,
  profile: { folder },
  draft,
}: Parameters<typeof parametersOf>[1]): Record<string, string> {
  const { location, content } = draft.artifacts.get(unitLabel(unit))?.[0] ?? {};
  const stored = content === undefined ? "" : storedAt(folder, content);
  return {
    installFolder: folder,
    profile: folder,
    phaseId: phase,
    touchpoint: unit.details.touchpoint ?? eclipseTouchpoint.id,
    iu: `${unit.id} ${unit.version.text}`,
    "unit.id": unit.id,
    "unit.version": unit.version.text,
    artifact: unit.artifacts[0]?.key ?? unitLabel(unit),
    "artifact.location": location === undefined ? stored : resolve(folder, location),
  };
}
