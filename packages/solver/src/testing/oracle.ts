// The rules of a plan, stated directly over every subset of the units. It shares no code with the solver.
import { appliesTo, compareVersions, inRange, parseRange, unitLabel, unitMeets } from "@wadkit/metadata";

const newer = (a, b) => compareVersions(a.version, b.version);

export function createOracle({ units, installed, platform }, request, { founded = true } = {}) {
  const isInstalled = (unit) => installed.units.includes(unit);
  const roots = installed.roots
    ? installed.units.filter((unit) => installed.roots.some((root) => root.unit === unitLabel(unit)))
    : installed.units;
  const uninstall = request.uninstall ?? [];
  const installs = (request.install ?? []).map((text) => {
    const [id, versions = ""] = text.split("/");
    const exact = /^\d/.test(versions);
    return { id, exact, range: parseRange(exact ? `[${versions},${versions}]` : versions) };
  });
  const updates = (request.update ?? []).map((id) => ({
    id,
    range: parseRange(""),
    old: installed.units.find((unit) => unit.id === id),
  }));
  const requests = [...installs, ...updates].sort((a, b) => a.id.localeCompare(b.id));
  const isRequested = (unit) => requests.some(({ id }) => id === unit.id);
  const keptRoots = roots
    .filter((root) => !uninstall.includes(root.id) && !isRequested(root))
    .sort((a, b) => a.id.localeCompare(b.id));

  /** The version that a request comes to in a state. An update gets only as far as the oldest version from the old one on. */
  function pick({ id, range, old }, state) {
    if (old && state.includes(old)) return old;
    const allowed = (unit) => !old || request.allowDowngrade || newer(unit, old) >= 0;
    const versions = state.filter((unit) => unit.id === id).sort(newer);
    if (old && versions.some((unit) => newer(unit, old) > 0))
      return versions.find((unit) => newer(unit, old) > 0);
    return versions.filter((unit) => inRange(unit.version, range) && allowed(unit)).at(-1);
  }

  const isWanted = (unit, requirement) => requirement.necessity === "wanted" && !isInstalled(unit);
  const isMet = (requirement, state) => state.some((unit) => unitMeets(unit, requirement));

  function obeysUnits(state) {
    return state.every(
      (unit) =>
        appliesTo(unit.filter, platform) &&
        !(unit.singleton && state.some((other) => other !== unit && other.id === unit.id)) &&
        unit.requires.every((requirement) => {
          if (requirement.necessity === "forbidden")
            return !isMet(
              requirement,
              state.filter((other) => other !== unit),
            );
          return requirement.necessity !== "mandatory" || isMet(requirement, state);
        }),
    );
  }

  function isDowngrade(unit, state) {
    const old = installed.units.find(({ id }) => id === unit.id);
    const named = installs.some(
      ({ id, exact, range }) => exact && id === unit.id && inRange(unit.version, range),
    );
    if (!old || named || request.allowDowngrade || newer(unit, old) >= 0) return false;
    return !state.some((other) => other.id === unit.id && newer(other, old) >= 0);
  }

  const stands = (root, unit) => unit.id === root.id && (request.allowDowngrade || newer(unit, root) >= 0);

  /** Every new unit is asked for, or is brought in by a greedy requirement of one that is rightly there. */
  function isFounded(state) {
    const isAsked = (unit) =>
      requests.some(({ id, range }) => id === unit.id && inRange(unit.version, range)) ||
      keptRoots.some((root) => stands(root, unit));
    const founded = new Set(state.filter((unit) => isInstalled(unit) || isAsked(unit)));
    for (const unit of founded) {
      for (const requirement of unit.requires) {
        if (
          !requirement.greedy ||
          !(
            requirement.necessity === "mandatory" ||
            requirement.necessity === "wanted" ||
            (requirement.necessity === "offered" && installed.units.length > 0)
          )
        )
          continue;
        for (const other of state) if (unitMeets(other, requirement)) founded.add(other);
      }
    }
    return founded.size === state.length;
  }

  const isValid = (state) =>
    obeysUnits(state) &&
    requests.every((each) => pick(each, state)) &&
    state.every((unit) => !uninstall.includes(unit.id) && !isDowngrade(unit, state)) &&
    keptRoots.every((root) => state.some((unit) => stands(root, unit))) &&
    (!founded || isFounded(state));

  const states = Array.from({ length: 2 ** units.length }, (_, bits) =>
    units.filter((_, i) => bits & (1 << i)),
  );
  const best = (candidates, score) => {
    const top = Math.max(...candidates.map(score));
    return candidates.filter((state) => score(state) === top);
  };
  const valid = states.filter(isValid);
  /** Where roots are not recorded, an update also replaces a dependency that could have stayed beside the new one. */
  const isReplaced = (root, state) =>
    !installed.roots &&
    state.some((unit) => unit.id === root.id && newer(unit, root) > 0) &&
    installed.units.some(
      (gone) =>
        !state.includes(gone) &&
        gone.requires.some((each) => each.necessity !== "forbidden" && unitMeets(root, each)),
    ) &&
    valid.some((other) => other.includes(root) && state.every((unit) => other.includes(unit)));
  const byRule1 = requests.reduce(
    (left, each) => best(left, (state) => pick(each, state).version.major),
    valid,
  );
  const byRule2 = keptRoots.reduce(
    (left, root) => best(left, (state) => Number(state.includes(root) || isReplaced(root, state))),
    byRule1,
  );

  /** The wanted requirements that a state meets. */
  const wantedMet = (state) =>
    state.flatMap((unit) => unit.requires.filter((each) => isWanted(unit, each) && isMet(each, state)));

  return {
    valid,
    byRule1,
    byRule2,
    wantedMet,
    /** The one of `states` that has just these units. */
    find: (among, labels) =>
      among.find(
        (state) => state.length === labels.length && state.every((unit) => labels.includes(unitLabel(unit))),
      ),
  };
}

/** Whether `a` has some id at a newer version than `b`, and none that they share at an older one. */
export function isNewerThroughout(a, b) {
  const steps = a.flatMap((unit) => b.filter(({ id }) => id === unit.id).map((other) => newer(unit, other)));
  return steps.some((step) => step > 0) && steps.every((step) => step >= 0);
}
