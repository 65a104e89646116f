// A configuration unit carries instructions for other units, its hosts. It is a candidate for every
// unit that meets all of its host requirements, and of a unit's candidates only one is attached: the
// one with the most host requirements. So one for "the bundle org.example" (two) beats one for "any
// bundle" (one).

import type { Warning } from "../../base/error.ts";
import { groupBy } from "../../base/multimap.ts";
import { mayHave, providedIn, someDetails } from "../../compiled/compiled-index.ts";
import { traits } from "../../compiled/traits.ts";
import { nativeTouchpointId, typeNamespace } from "../../model/eclipse-names.ts";
import { type Capability, meets, namespaces, type Requirement } from "../../model/requirement.ts";
import { compareUnits, type Unit, unitLabel } from "../../model/unit.ts";
import { parseVersion } from "../../model/version.ts";

const translationNamespace = "org.eclipse.equinox.p2.localization";

export interface Attachment {
  readonly unit: Unit;
  /** It chooses its hosts only by their kind, as `tooling.osgi.bundle.default` does. */
  readonly isDefault: boolean;
}

interface Candidate extends Attachment {
  readonly conditions: readonly Requirement[];
}

export function isConfigurationUnit(unit: Unit): boolean {
  return mayHave(unit, traits.configures) && unit.requires.some(({ role }) => role === "configures");
}

/** Whether a unit's artifacts are only for its instructions to use, whatever kind they claim to be. */
export function isNative(unit: Unit): boolean {
  if (!mayHave(unit, traits.instructions)) return false;
  const details = someDetails(unit, "installing");
  const usesArchive =
    details.touchpoint === nativeTouchpointId ||
    !!details.instructions?.some(({ actions }) =>
      /\bunzip\s*\([^;]{0,500}source\s*:\s*@artifact\s*[,)]/.test(actions),
    );
  return usesArchive && providedIn(unit, namespaces.bundle).length === 0;
}

/** Whether a unit is a bundle that the framework runs, which one of source code is not. */
export function isBundle(unit: Unit): boolean {
  return (
    unit.artifacts.some(({ kind }) => kind === "bundle") &&
    providedIn(unit, typeNamespace).at(-1)?.name !== "source" &&
    !isNative(unit)
  );
}

/** Gives a function that finds which of `units` is attached to a host. */
export function attachments(
  units: readonly Unit[],
  warn: (warning: Warning) => void,
): (host: Unit) => Attachment | undefined {
  const candidates = units.filter(isConfigurationUnit).flatMap(asCandidate);
  const tested = [
    ...new Set(candidates.flatMap(({ conditions }) => conditions.map(({ namespace }) => namespace))),
  ];
  const byName = groupBy(
    candidates,
    ({ conditions }) =>
      (conditions.find(({ namespace }) => namespace !== typeNamespace) ?? conditions[0]).name,
  );
  const unnamed = byName.get(undefined) ?? [];
  return (host) => {
    if (candidates.length === 0) return undefined;
    const capabilities = capabilitiesOf(host, tested);
    const matching = unnamed.filter((candidate) => fits(candidate, capabilities));
    for (let i = 0; i < capabilities.length; i++) {
      const named = byName.get(capabilities[i].name);
      for (let k = 0; named && k < named.length; k++)
        if (!matching.includes(named[k]) && fits(named[k], capabilities)) matching.push(named[k]);
    }
    if (matching.length < 2) return matching[0];
    const [winner, second] = matching.sort(bestFirst);
    if (second.conditions.length === winner.conditions.length) warn(tie(host, winner, second));
    return winner;
  };
}

function fits({ conditions }: Candidate, capabilities: readonly Capability[]): boolean {
  for (let i = 0; i < conditions.length; i++) {
    let at = 0;
    while (at < capabilities.length && !meets(capabilities[at], conditions[i])) at++;
    if (at === capabilities.length) return false;
  }
  return true;
}

function asCandidate(unit: Unit): Candidate[] {
  if (unit.provides.some(({ namespace }) => namespace === translationNamespace)) return [];
  const conditions = unit.requires.filter(({ role }) => role === "configures");
  return [{ unit, conditions, isDefault: conditions.every(({ namespace }) => namespace === typeNamespace) }];
}

/** Every plan comes through here, so only the namespaces that some host requirement names are looked at. */
function capabilitiesOf(host: Unit, tested: readonly string[]): Capability[] {
  const { id: name, version } = host;
  let capabilities: Capability[] = [];
  for (let i = 0; i < tested.length; i++) capabilities = capabilities.concat(providedIn(host, tested[i]));
  capabilities.push({ namespace: namespaces.unit, name, version });
  // A wad that was written by hand does not say that it is a bundle, but its artifact does.
  if (!capabilities.some(({ namespace }) => namespace === typeNamespace) && isBundle(host)) {
    capabilities.push(
      { namespace: namespaces.bundle, name, version },
      { namespace: typeNamespace, name: "bundle", version: parseVersion("1") },
    );
  }
  return capabilities;
}

/** Most host requirements, then specific before default, then the first id, then its newest version. */
function bestFirst(a: Candidate, b: Candidate): number {
  return (
    b.conditions.length - a.conditions.length ||
    Number(a.isDefault) - Number(b.isDefault) ||
    (a.unit.id === b.unit.id ? compareUnits(b.unit, a.unit) : compareUnits(a.unit, b.unit))
  );
}

function tie(host: Unit, winner: Candidate, second: Candidate): Warning {
  const [chosen, other] = [unitLabel(winner.unit), unitLabel(second.unit)];
  const message = `${chosen} and ${other} tie as the configuration of ${unitLabel(host)}; ${chosen} is used`;
  return { code: "configuration-tie", message };
}
