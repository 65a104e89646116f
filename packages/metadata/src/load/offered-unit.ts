import { withoutCredentials } from "../base/urls.ts";
import type { Artifact, Unit } from "../model/unit.ts";

/**
 * A unit as this load offers it: in the channels of its pointers, and with its artifacts at the mirrors.
 * Fields that a large repository decodes on demand are passed through unread.
 */
export function offeredUnit(
  unit: Unit,
  channels: readonly string[],
  mirrored: (url: string) => string,
): Unit {
  let artifacts: readonly Artifact[] | undefined;
  const relocate = (artifact: Artifact): Artifact =>
    artifact.url === undefined ? artifact : { ...artifact, url: mirrored(withoutCredentials(artifact.url)) };
  return {
    kind: unit.kind,
    id: unit.id,
    version: unit.version,
    singleton: unit.singleton,
    filter: unit.filter,
    ...(unit.partial && { partial: true }),
    channels: unit.channels.length > 0 ? unit.channels : channels,
    get provides() {
      return unit.provides;
    },
    get requires() {
      return unit.requires;
    },
    get replaces() {
      return unit.replaces;
    },
    get updates() {
      return unit.updates;
    },
    get hidesId() {
      return unit.hidesId;
    },
    get patch() {
      return unit.patch;
    },
    get unsupported() {
      return unit.unsupported;
    },
    get details() {
      return unit.details;
    },
    get origin() {
      return unit.origin;
    },
    get artifacts() {
      artifacts ??= unit.artifacts.map(relocate);
      return artifacts;
    },
  };
}
