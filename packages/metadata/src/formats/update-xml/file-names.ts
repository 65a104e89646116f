import type { Unit } from "../../model/unit.ts";

export const cwadName = "UPDATE.XML";

/** `ID_VERSION`, with any character that a file system might mind written as `~HEX`. */
export function fileStem({ id, version }: Pick<Unit, "id" | "version">): string {
  return `${id}_${version.text}`.replace(
    /^\.|[^\w.+-]/g,
    (character) => `~${character.charCodeAt(0).toString(16)}`,
  );
}

export function sidecarName(unit: Unit): string {
  return `${fileStem(unit)}.${cwadName}`;
}
