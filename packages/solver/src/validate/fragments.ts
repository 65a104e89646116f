import { type Finding, formatPlatform } from "@wadkit/metadata";
import { append, needsFragment } from "@wadkit/metadata/internal";
import type { Catalog } from "../catalog/catalog.ts";
import { namesPlatform } from "../catalog/unit-filters.ts";
import { none, type UnitId, type UnitSet } from "../catalog/unit-ids.ts";
import type { View } from "../catalog/view.ts";
import { listOf } from "../explain/phrases.ts";
import { findingOn, nameOf } from "./metadata-rules.ts";

/**
 * For each judged host, its fragments that are for some platforms only. Hand-written metadata seldom
 * names hosts, so there a required unit counts if its id extends the host's.
 */
export function platformFragments(catalog: Catalog, judged: UnitSet): Map<UnitId, UnitId[]> {
  const fragments = new Map<UnitId, UnitId[]>();
  for (let index = 0; index < catalog.size; index++) {
    const unit = catalog.units[index];
    const requires = unit.kind === "awad" ? none : unit.requires;
    for (let i = 0; i < requires.length; i++) {
      const requirement = requires[i];
      if (requirement.role === "host" && namesPlatform(unit.filter)) {
        for (const host of catalog.providers(requirement)) if (judged[host]) append(fragments, host, index);
      } else if (
        judged[index] &&
        requirement.filter &&
        requirement.necessity === "mandatory" &&
        requirement.name?.startsWith(`${unit.id}.`)
      ) {
        for (const part of catalog.providers(requirement))
          if (namesPlatform(catalog.units[part].filter)) append(fragments, index, part);
      }
    }
  }
  return fragments;
}

/** Hosts that can be installed here, and would have none of their platform fragments. */
export function missingFragments(
  view: View,
  fragments: ReadonlyMap<UnitId, UnitId[]>,
  failing: ReadonlySet<UnitId>,
): Finding[] {
  const { units } = view.catalog;
  return [...fragments]
    .filter(
      ([host, parts]) => view.admits(host) && !failing.has(host) && !parts.some((part) => view.admits(part)),
    )
    .map(([host, parts]) => {
      const others = listOf([...new Set(parts.map((part) => units[part].id))], "and", 4);
      return findingOn(units[host], {
        rule: "missing-fragment",
        severity: needsFragment(units[host]) ? "error" : "warning",
        subject: units[host].id,
        message: `${nameOf(units[host])} lacks a fragment on some platforms.\nFor others it has ${others}`,
        platforms: [formatPlatform(view.platform)],
      });
    });
}
