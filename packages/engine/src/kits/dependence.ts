import { appliesTo, type Platform, type Requirement, type Unit, unitMeets } from "@wadkit/metadata";
import { append } from "@wadkit/metadata/internal";

/** The requirements that a unit cannot do without on a platform. */
function needsOf(unit: Unit, platform: Platform): Requirement[] {
  return unit.requires.filter(
    ({ necessity, filter }) => necessity === "mandatory" && appliesTo(filter, platform),
  );
}

/** `unit` has a requirement that only the `providers` meet. */
export interface Link {
  readonly unit: Unit;
  readonly providers: readonly Unit[];
}

/** For each requirement among `units` that they meet at all, who meets it. */
export function linksAmong(units: readonly Unit[], platform: Platform): Link[] {
  const byName = new Map<string, Unit[]>();
  for (const unit of units) {
    for (const name of new Set([unit.id, ...unit.provides.map((capability) => capability.name)])) {
      append(byName, name, unit);
    }
  }
  return units.flatMap((unit) =>
    needsOf(unit, platform).flatMap((requirement) => {
      const candidates = requirement.name === undefined ? units : (byName.get(requirement.name) ?? []);
      const providers = candidates.filter((other) => unitMeets(other, requirement));
      return providers.length > 0 ? [{ unit, providers }] : [];
    }),
  );
}

/** The links that break if `going` goes: first those on it, then those on the units which that breaks. */
export function brokenLinks(links: readonly Link[], going: ReadonlySet<Unit>): Link[] {
  const gone = new Set(going);
  const broken: Link[] = [];
  for (;;) {
    const more = links.filter(
      ({ unit, providers }) => !gone.has(unit) && providers.every((other) => gone.has(other)),
    );
    if (more.length === 0) return broken;
    broken.push(...more);
    for (const { unit } of more) gone.add(unit);
  }
}
