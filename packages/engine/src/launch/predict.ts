// Predicts a launch from the files themselves, not from our records, so that it also shows what a hand
// edit or a lost JAR will do. The planner stands in for the framework's resolver: with every bundle an
// optional root, its plan is the set that can resolve together.
import { type Platform, type Unit, unitLabel } from "@wadkit/metadata";
import { isLazyBundle } from "@wadkit/metadata/node";
import { createPlanner, type Request } from "@wadkit/solver";
import { bundleAt, pathOf } from "../configurator/boot-files.ts";
import { identityOf } from "../configurator/bundle-list.ts";
import { defaultLevel } from "../configurator/config-ini.ts";
import { configuratorOf, updateConfigurator } from "../configurator/initial-bundles.ts";
import { type ConfiguratorMode, exclusiveProperty } from "../configurator/mode.ts";
import { inParallel } from "../disk/parallel.ts";
import type { Profile } from "../profile/profile.ts";
import { type Repository, readState } from "../profile/state.ts";
import { type Launched, launchList } from "./launch-list.ts";

/** A bundle as it will be after launch. */
export interface PredictedBundle {
  readonly id: string;
  readonly version: string;
  /** As OSGi names them. `STARTING` is a lazy bundle that nothing has used yet, and `INSTALLED` is unresolved. */
  readonly state: "ACTIVE" | "STARTING" | "RESOLVED" | "INSTALLED" | "UNINSTALLED";
  readonly startLevel: number;
  /** It is marked to be started. */
  readonly started: boolean;
  readonly fragment: boolean;
  /** config.ini names it. */
  readonly initial: boolean;
  readonly location: string;
  /** Why it will not be installed, resolve or start as it is meant to. */
  readonly problem?: string;
}

/** The state of an installation after its next launch. */
export interface Prediction {
  readonly status: "ok" | "incomplete";
  /** `none` if config.ini names every bundle itself. */
  readonly configurator: ConfiguratorMode | "none";
  readonly bundles: readonly PredictedBundle[];
  /** The update sites that installed units recommend. */
  readonly repositories: readonly Repository[];
}

const finalLevel = { key: "osgi.startLevel", usual: 6 };

/** Which bundles will resolve and start, at which level, and why any will not. */
export async function predictLaunch(
  { folder, state }: Pick<Profile, "folder" | "state">,
  options: { readonly platform: Platform } & Pick<Request, "java">,
): Promise<Prediction> {
  const { config, bundles: launched } = await launchList(folder);
  const units = new Map<Launched, Unit>();
  const faults = new Map<Launched, string>();
  const lazy = new Set<Launched>();
  await inParallel(launched, async (bundle) => {
    const found = await load(folder, bundle);
    if (typeof found === "string") return faults.set(bundle, found);
    if (await isLazyBundle(pathOf(folder, bundle.location))) lazy.add(bundle);
    return units.set(bundle, found);
  });
  const unresolved = await unresolvedOf([...units.values()], options);
  const blocker = launchBlocker(launched, faults, unresolved);
  const lastLevel = Number(config.values.get(finalLevel.key)) || finalLevel.usual;

  const bundles = launched.map((bundle): PredictedBundle => {
    const { id, version, location, installedBy } = bundle;
    const unit = units.get(bundle);
    const fragment = !!unit?.requires.some(({ role }) => role === "host");
    const startLevel =
      fragment && installedBy === "configurator" ? defaultLevel(config.values) : bundle.level;
    const started = bundle.started && !fragment;
    const facts = {
      id,
      version,
      startLevel,
      started,
      fragment,
      initial: installedBy === "config.ini",
      location,
    };
    const absent = faults.get(bundle) ?? blocker(bundle);
    if (absent) return { ...facts, state: "UNINSTALLED", problem: absent };
    const why = unresolved.get(identityOf(bundle));
    if (why) return { ...facts, state: "INSTALLED", problem: why };
    if (startLevel > lastLevel && started) {
      return {
        ...facts,
        state: "RESOLVED",
        problem: `its level is above ${lastLevel}, where the framework stops`,
      };
    }
    const isLazy = !fragment && startLevel <= lastLevel && lazy.has(bundle);
    return { ...facts, state: started ? "ACTIVE" : isLazy ? "STARTING" : "RESOLVED" };
  });
  const configuration = state === undefined ? undefined : (await readState(folder, state)).configuration;
  const configurator = configuratorOf(launched.filter(({ installedBy }) => installedBy === "config.ini"));
  const isExclusive = /^(?:true|\s*)$/i.test(config.values.get(exclusiveProperty) ?? "");
  const listMode = isExclusive ? "exclusive" : "non-exclusive";
  const mode = configuration?.takesPlugins || configurator?.id === updateConfigurator ? "plugins" : listMode;
  return {
    status: bundles.some(({ problem }) => problem) ? "incomplete" : "ok",
    configurator: configurator || configuration?.takesPlugins ? mode : "none",
    bundles: bundles.sort((a, b) => (a.id < b.id ? -1 : Number(a.id > b.id))),
    repositories: configuration?.repositories ?? [],
  };
}

async function load(folder: string, bundle: Launched): Promise<Unit | string> {
  const unit = await bundleAt(folder, bundle.location);
  if (typeof unit === "string") return `${bundle.location}: ${unit}`;
  return unitLabel(unit) === identityOf(bundle)
    ? unit
    : `${bundle.location} holds ${unitLabel(unit)} instead`;
}

/** Gives a function that says what keeps a sound bundle from being installed at all. */
function launchBlocker(
  launched: readonly Launched[],
  faults: ReadonlyMap<Launched, string>,
  unresolved: ReadonlyMap<string, string>,
): (bundle: Launched) => string | undefined {
  const framework = launched.find(({ installedBy }) => installedBy === "launcher");
  const configurator = configuratorOf(launched.filter(({ installedBy }) => installedBy === "config.ini"));
  const isBroken = configurator && (faults.has(configurator) || unresolved.has(identityOf(configurator)));
  const isRejected = launched.some((bundle) => bundle.id === framework?.id && bundle !== framework);
  return ({ installedBy }) => {
    if (!framework || faults.has(framework)) return "there is no framework to run it";
    if (!installedBy) return "it is only in bundles.info, and nothing installs it from there";
    if (installedBy !== "configurator") return undefined;
    if (isRejected)
      return "bundles.info names another version of the framework, so the whole file is rejected";
    return isBroken ? `${configurator.id}, which would install it, does not start` : undefined;
  };
}

/** By `ID/VERSION`, why each bundle that cannot resolve cannot. */
async function unresolvedOf(
  units: readonly Unit[],
  { platform, java }: { readonly platform: Platform } & Pick<Request, "java">,
): Promise<Map<string, string>> {
  const roots = units.map((unit) => ({ unit: unitLabel(unit), optional: true }));
  const planner = createPlanner({ units: [], installed: { units, roots }, platform });
  const resolved = new Set((await planner.plan({ java })).units);
  const reasons = new Map<string, string>();
  for (const { unit } of roots.filter((root) => !resolved.has(root.unit))) {
    const { problems, message } = await planner.why(unit, { java });
    const rival = units.find((other) => unit.startsWith(`${other.id}/`) && resolved.has(unitLabel(other)));
    const otherwise = rival ? `it is a singleton, and ${unitLabel(rival)} resolves instead` : message;
    reasons.set(unit, problems.map((problem) => problem.message).join("\n") || otherwise);
  }
  return reasons;
}
