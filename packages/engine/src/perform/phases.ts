import type { Statement, Unit } from "@wadkit/metadata";
import { isBundle } from "@wadkit/metadata/internal";
import type { Phase } from "../actions/types.ts";
import { kindOf } from "../collect/collect.ts";

/** Collect, unconfigure, uninstall, install and configure. */
export const defaultPhases: readonly Phase[] = [
  {
    id: "collect",
    side: "after",
    concurrency: 6,
    statements: (unit, written) => [...(unit.artifacts.length > 0 ? [call("collect")] : []), ...written],
  },
  { id: "unconfigure", side: "before" },
  {
    id: "uninstall",
    side: "before",
    statements: (unit, written) => [
      ...written,
      ...implied(unit, written, "uninstallBundle", "removeSourceBundle"),
    ],
  },
  {
    id: "install",
    side: "after",
    statements: (unit, written) => [
      ...implied(unit, written, "installBundle", "addSourceBundle"),
      ...written,
    ],
  },
  { id: "configure", side: "after" },
];

function call(action: string): Statement {
  return { action, parameters: {} };
}

/** p2 needs a configuration unit to say that a bundle is to be installed. Here that goes without saying. */
function implied(
  unit: Unit,
  written: readonly Statement[],
  forBundle: string,
  forSource: string,
): Statement[] {
  const said = written.some(({ action }) => [forBundle, forSource].includes(action.replace(/.*\./, "")));
  if (said || !unit.artifacts.some((artifact) => kindOf(unit, artifact) === "bundle")) return [];
  return [call(isBundle(unit) ? forBundle : forSource)];
}
