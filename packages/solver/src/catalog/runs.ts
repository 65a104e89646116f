// The versions of an id have adjacent numbers, the newest first. So those in a range are a *run*, which halving finds.
// With thousands of builds that each ask for "this build or later", listing every run would be quadratic.
import {
  type Capability,
  compareVersions,
  type Unit,
  type Version,
  type VersionRange,
} from "@wadkit/metadata";
import type { UnitId } from "./unit-ids.ts";

/** The units from one up to, but not including, another. */
export interface Run {
  readonly from: UnitId;
  readonly to: UnitId;
}

/** The part of a `Supply` that matters here. */
interface Offered {
  readonly owner: UnitId | undefined;
  readonly capabilities: readonly Capability[];
  readonly units: readonly UnitId[];
}

/** With fewer versions, halving saves nothing. */
const manyVersions = 6;

/** The versions of one id, if there are many, and a supply is just one name that each provides at its own OSGi version. */
export function wholeRun(
  units: readonly Unit[],
  families: readonly UnitId[],
  { owner, capabilities, units: providers }: Offered,
): Run | null {
  if (owner === undefined ? providers.length < manyVersions : providers.length > 0) return null;
  const from = families[owner ?? providers[0]];
  if (families[from + manyVersions - 1] !== from) return null;
  let to = from;
  for (; families[to] === from; to++)
    if (units[to].version.scheme !== "osgi" || (owner !== undefined && units[to].hidesId)) return null;
  if (owner !== undefined) return { from, to };
  for (let i = 0; i < providers.length; i++) {
    const { version, mandatory } = capabilities[i];
    const own = units[providers[i]].version;
    const isOwn = version === own || (version.scheme === "osgi" && version.text === own.text);
    if (mandatory || !isOwn || families[providers[i]] !== from) return null;
  }
  return new Set(providers).size === to - from ? { from, to } : null;
}

/** The part of a run that is in a range. */
export function runWithin(units: readonly Unit[], run: Run, { interval }: VersionRange): Run {
  if (!interval) return { from: run.from, to: run.from };
  const { min, includesMin, max, includesMax } = interval;
  const from = max ? firstBelow(units, run.from, run.to, max, includesMax) : run.from;
  return { from, to: firstBelow(units, from, run.to, min, !includesMin) };
}

function firstBelow(units: readonly Unit[], from: UnitId, to: UnitId, bound: Version, orAt: boolean): UnitId {
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >> 1;
    const order = compareVersions(units[middle].version, bound);
    if (order < 0 || (orAt && order === 0)) high = middle;
    else low = middle + 1;
  }
  return low;
}
