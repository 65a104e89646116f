// A unit that names no channel is in every channel.
import type { Unit } from "./unit.ts";

/** The channels of a unit that is listed several times: those of all its copies together. */
export function mergedChannels(copies: readonly Unit[]): readonly string[] {
  if (copies.some(({ channels }) => channels.length === 0)) return [];
  return [...new Set(copies.flatMap(({ channels }) => channels))].sort();
}

/** With no channel chosen, all units count. */
export function isInChannel(channels: readonly string[], chosen: string | undefined): boolean {
  return chosen === undefined || channels.length === 0 || channels.includes(chosen);
}
