import type { Unit } from "@wadkit/metadata";

/** The properties that make an awad the record of an installed kit. */
export const kitProperties = { script: "wadkit.kit.script", bundles: "wadkit.kit.bundles" };

export function isKit(unit: Unit): boolean {
  return unit.kind === "awad" && unit.details.properties?.[kitProperties.bundles] !== undefined;
}
