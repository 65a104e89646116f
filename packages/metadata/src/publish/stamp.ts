// A site's files mix what publishing computed, which the next run replaces, with what the publisher wrote,
// which it keeps. A computed unit is stamped with a property so that the two can be told apart.
import { cwadName, sidecarName } from "../formats/update-xml/file-names.ts";
import { copyUnit, type Unit } from "../model/unit.ts";

const stampKey = "wadkit.published";

/** Where a unit is published. */
export interface Place {
  /** The `file:` URL of its folder. */
  readonly folder: string;
  /** The URL that clients will know the same folder by. */
  readonly address: string;
  readonly channel?: string;
}

/** A unit with the links and channel of its place. What the bundle itself says of `current` and channels stays. */
export function placeUnit(unit: Unit, { folder, address, channel }: Place): Unit {
  const moved = (url: string | undefined): string | undefined =>
    url?.startsWith(folder) ? address + url.slice(folder.length) : url;
  const { details } = unit;
  return copyUnit(unit, {
    channels: unit.channels.length === 0 && channel ? [channel] : unit.channels,
    artifacts: unit.artifacts.map((artifact) => ({ ...artifact, url: moved(artifact.url) })),
    details: {
      ...details,
      self: address + sidecarName(unit),
      current: details.current ?? address + cwadName,
    },
  });
}

/** The stamp also remembers the folder's channel for the next run. */
export function stampUnit(unit: Unit, { channel }: Place): Unit {
  const properties = { ...unit.details.properties, [stampKey]: channel ? `channel ${channel}` : "true" };
  return copyUnit(unit, { details: { ...unit.details, properties } });
}

export function isStamped({ details }: Unit): boolean {
  return details.properties?.[stampKey] !== undefined;
}

export function stampedChannel({ details }: Unit): string | undefined {
  return /^channel (.+)$/s.exec(details.properties?.[stampKey] ?? "")?.[1];
}
