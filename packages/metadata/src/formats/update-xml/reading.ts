// The readers that the package promises. Their code is imported when one is first called.
import type { Limits } from "../../base/limits.ts";
import type { Installation } from "../../model/installation.ts";
import type { Unit } from "../../model/unit.ts";
import type { UpdateDocument } from "./read.ts";

/** Reads a unit's UPDATE.XML or a cwad. Relative links start from `url`, which is absolute. */
export async function readUpdateXml(
  source: Uint8Array | string,
  url: string,
  limits?: Limits,
): Promise<UpdateDocument> {
  return (await import("./read.ts")).readUpdateXml(source, url, limits);
}

/** Reads a document that holds one unit. */
export async function readUnit(source: Uint8Array | string, url: string, limits?: Limits): Promise<Unit> {
  return (await import("./read.ts")).readUnit(source, url, limits);
}

/** Reads a cwad that holds all of an installation itself, as those from `writeInstalledCwad` do. */
export async function readInstalledCwad(
  source: Uint8Array | string,
  url: string,
  limits?: Limits,
): Promise<Installation> {
  return (await import("./read.ts")).readInstalledCwad(source, url, limits);
}
