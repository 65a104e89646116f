import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { type Artifact, copyUnit, type Trust, type Unit, unitLabel, WadkitError } from "@wadkit/metadata";
import { basisOf, signedUnits } from "@wadkit/metadata/internal";
import { createTrust } from "@wadkit/metadata/node/internal";
import type { Target } from "../state/state.ts";
import { formatTrustRecord, readTrustRecord } from "../state/trust.ts";

/** The trust that holds for a run, and the change to its record. It is called once the lock is held. */
export async function settleTrust(
  folder: string,
  given: Trust | false | undefined,
): Promise<{ trust?: Trust; record: Target["trust"] }> {
  if (given === false) return { record: false };
  const recorded = await readTrustRecord(folder);
  if (!given) return { trust: recorded && createTrust(recorded.keys, recorded), record: undefined };
  if (!isDeepStrictEqual(basisOf(given), recorded)) {
    const reason = "the installation's record of trust has changed since it was read; plan again";
    throw new WadkitError("stale", reason, { url: pathToFileURL(folder).href });
  }
  const text = formatTrustRecord(given);
  return { trust: given, record: recorded && text === formatTrustRecord(recorded) ? undefined : text };
}

/**
 * Where a signed site describes a unit, its words count. Otherwise an unsigned repository, or the one that a
 * saved plan was made from, could give a genuine artifact instructions of its own.
 */
export function asSigned(unit: Unit, trust: Trust | false | undefined): Unit {
  const signed = trust ? signedUnits(trust, unitLabel(unit)) : [];
  if (signed.includes(unit)) return unit;
  // A unit that pins another file is another thing, which the site will not vouch for.
  const same = signed.find(
    ({ artifacts }) =>
      artifacts.length === 0 || unit.artifacts.every((own) => artifacts.some((other) => !differ(own, other))),
  );
  return same ? copyUnit(same, { channels: unit.channels }) : unit;
}

function differ({ checksums: a = {} }: Artifact, { checksums: b = {} }: Artifact): boolean {
  return (["sha-256", "sha-512"] as const).some((name) => a[name] && b[name] && a[name] !== b[name]);
}
