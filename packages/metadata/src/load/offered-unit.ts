import { memoised } from "../base/memoised.ts";
import { withoutCredentials } from "../base/urls.ts";
import { CompiledIndex, CompiledUnit } from "../compiled/compiled-index.ts";
import { type Artifact, copyUnit, type Unit } from "../model/unit.ts";

/** Units as this load offers them: in the channels of their pointers, and with their artifacts at the mirrors. */
export function offeredUnits(
  units: readonly Unit[],
  channels: readonly string[],
  mirrored: (url: string) => string,
): Unit[] {
  const relocate = (artifact: Artifact): Artifact =>
    artifact.url === undefined ? artifact : { ...artifact, url: mirrored(withoutCredentials(artifact.url)) };
  const offered = memoised(
    ({ columns, decoder, offer }: CompiledIndex) =>
      new CompiledIndex(columns, decoder, {
        channels: offer?.channels.length ? offer.channels : channels,
        relocate: (artifact) => relocate(offer?.relocate(artifact) ?? artifact),
      }),
  );
  return units.map((unit) =>
    unit instanceof CompiledUnit
      ? offered(unit.index).units[unit.row]
      : copyUnit(unit, {
          channels: unit.channels.length > 0 ? unit.channels : channels,
          artifacts: unit.artifacts.map(relocate),
        }),
  );
}
