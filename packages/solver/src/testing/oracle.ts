// The rules of a plan, stated directly over every subset of the units. It shares no code with the solver.
import { appliesTo, compareVersions, inRange, parseRange, unitLabel, unitMeets } from "@wadkit/metadata";

const newer = (a, b) => compareVersions(a.version, b.version);

export function createOracle({ units, installed, platform }, request, { founded = true } = {}) {
  const isInstalled = (unit) => installed.units.includes(unit);
  const roots = installed.roots
    ? installed.units.filter((unit) => installed.roots.some((root) => root.unit === unitLabel(unit)))
    : installed.units;
  const uninstall = request.uninstall ?? [];
  const isOptionalRoot = (unit) =>
    unit.patch || installed.roots?.some((root) => root.optional && root.unit === unitLabel(unit));
  const isPatchedBy = (unit, { patch }) =>
    patch?.scope.some((all) => all.every((each) => unitMeets(unit, each)));
  const changesTo = (unit, requirement, state) =>
    state
      .filter((other) => isPatchedBy(unit, other))
      .flatMap(({ patch }) =>
        patch.changes.filter(
          ({ from }) => from.name === requirement.name && from.namespace === requirement.namespace,
        ),
      );
  /** A unit's requirements, as the patches of a state rewrite them. */
  const requiresOf = (unit, state) =>
    unit.requires.flatMap((requirement) => {
      const changes = changesTo(unit, requirement, state);
      return changes.length > 0 ? changes.map(({ to }) => to) : [requirement];
    });
  /** To go back to what a patch displaced is no downgrade, once the patch has gone. */
  const isRestored = (unit, state) =>
    installed.units.some((owner) =>
      owner.requires.some(
        (each) =>
          unitMeets(unit, each) &&
          changesTo(
            owner,
            each,
            installed.units.filter((patch) => !state.includes(patch)),
          ).length > 0,
      ),
    );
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
  const unpatches =
    requests.length === 0 && installed.units.some(({ id, patch }) => patch && uninstall.includes(id));
  const allRoots = roots
    .filter((root) => !uninstall.includes(root.id) && !isRequested(root))
    .sort((a, b) => a.id.localeCompare(b.id));

  const keptRoots = allRoots.filter((root) => !isOptionalRoot(root));
  const optionalRoots = allRoots.filter(isOptionalRoot);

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
        requiresOf(unit, state).every((requirement) => {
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
    if (!old || named || request.allowDowngrade || newer(unit, old) >= 0 || isRestored(unit, state))
      return false;
    return !state.some((other) => other.id === unit.id && newer(other, old) >= 0);
  }

  const stands = (root, unit) =>
    unit === root ||
    (unit.id === root.id &&
      (newer(unit, root) > 0
        ? !unpatches || isOptionalRoot(root)
        : request.allowDowngrade || isRestored(unit, [])));

  /** Every new unit is asked for, or is brought in by a greedy requirement of one that is rightly there. */
  function isFounded(state) {
    const isAsked = (unit) =>
      requests.some(({ id, range }) => id === unit.id && inRange(unit.version, range)) ||
      allRoots.some((root) => stands(root, unit));
    const founded = new Set(state.filter((unit) => isInstalled(unit) || isAsked(unit)));
    for (const unit of founded) {
      for (const requirement of requiresOf(unit, state)) {
        if (
          !requirement.greedy ||
          !(
            requirement.necessity === "mandatory" ||
            requirement.necessity === "wanted" ||
            (requirement.necessity === "offered" && installed.units.length > 0)
          )
        )
          continue;
        // A patch lifts requirements, so it matters just when an optional one may bring it in.
        const bringsPatch =
          (requirement.necessity === "mandatory" || isWanted(unit, requirement)) &&
          !unitMeets(unit, requirement);
        for (const other of state)
          if (unitMeets(other, requirement) && (bringsPatch || !other.patch)) founded.add(other);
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
        [...gone.requires, ...requiresOf(gone, units)].some(
          (each) => each.necessity !== "forbidden" && unitMeets(root, each),
        ),
    ) &&
    valid.some((other) => other.includes(root) && state.every((unit) => other.includes(unit)));
  const byRule1 = requests.reduce(
    (left, each) => best(left, (state) => pick(each, state).version.major),
    valid,
  );
  const byRoots = keptRoots.reduce(
    (left, root) => best(left, (state) => Number(state.includes(root) || isReplaced(root, state))),
    byRule1,
  );

  /** A patch need not stay once all that it patched has moved on. */
  const isOutlived = (patch, state) => {
    const patched = (among) =>
      among.filter(
        (unit) => unit !== patch && unit.requires.some((each) => changesTo(unit, each, [patch]).length > 0),
      );
    const isCurrent = (unit) => !state.some((other) => other.id === unit.id && newer(other, unit) > 0);
    return patched(installed.units).length > 0 && !patched(state).some(isCurrent);
  };
  const byRule2 = optionalRoots.reduce((left, root) => {
    const staying = best(left, (state) =>
      state.includes(root) ? 2 : Number(state.some((unit) => stands(root, unit))),
    );
    return left.filter((state) => staying.includes(state) || isOutlived(root, state));
  }, byRoots);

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
