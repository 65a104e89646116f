import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadRepositories } from "@wadkit/metadata/node";
import { createPlanner, type Plan, type Validation } from "@wadkit/solver";
import { compareWithP2, featuresOf, likeness, platform } from "./agreement.ts";
import { median, type Run, race, run, scratchFolder, timed, wad } from "./measure.ts";
import { askP2, corpus, jsonLines, linux, type P2Answer, p2Plan } from "./peer.ts";
import { check, cost, heading, row } from "./table.ts";

/** Each release, with one large thing to install from it. */
const releases = {
  "4.40": "org.eclipse.sdk.ide",
  "2018-12": "org.eclipse.sdk.ide",
  galileo: "org.eclipse.sdk.feature.group",
  "helios-milestones": "org.eclipse.sdk.ide",
};

const columns = ["Release", "Work", "p2", "Wadkit", "Times faster"];
const rounds = 7;

function compare(release: string, work: string, p2: Pick<Run, "ms">, ours: Pick<Run, "ms">): void {
  row([release, work, cost(p2), cost(ours), (p2.ms / ours.ms).toFixed(1)]);
}

export async function planning(): Promise<void> {
  heading("Planning, whole process", columns);
  for (const [release, root] of Object.entries(releases)) {
    const repository = join(corpus, "p2", release);
    const where = ["--repo", repository, ...linux];
    // p2 installs a product without its root features.
    const one = [...where, "--property", "org.eclipse.equinox.p2.install.mode.root=false", "--install", root];
    const cache = scratchFolder();
    const cwads = scratchFolder();
    await wad(["convert", repository, cwads]);
    const [p2, cold, warm, converted] = await race(rounds, [
      () => run(p2Plan, one),
      () => wad(["plan", ...one, "--json"]),
      () => wad(["plan", ...one, "--json"], cache),
      () => wad(["plan", ...one.map((word) => (word === repository ? cwads : word)), "--json"], cache),
    ]);
    check(
      JSON.parse(converted.stdout).units.join() === JSON.parse(cold.stdout).units.join(),
      "the cwads' plan",
    );
    check(cold.stdout === warm.stdout, "the cache changed the plan");
    check(
      likeness(JSON.parse(cold.stdout).units, JSON.parse(p2.stdout).add) !== "different",
      `${root} in ${release}`,
    );
    compare(release, `\`${root}\`, nothing cached`, p2, cold);
    compare(release, "The same, cached", p2, warm);
    compare(release, "The same from cwads, cached", p2, converted);

    const install = await manyFeatures(repository);
    const file = join(scratchFolder(), "request.json");
    writeFileSync(file, JSON.stringify({ install }));
    const [theirs, ours] = await race(3, [
      () => run(p2Plan, [...where, "--requests", file]),
      () => wad(["plan", ...where, "--json", "--install", ...install]),
    ]);
    const { units }: Plan = JSON.parse(ours.stdout);
    const [verdict] = askP2(repository, "--verify", [{ install, units }]);
    check(
      JSON.parse(theirs.stdout).status === "ok" && verdict.status === "ok",
      `many features in ${release}`,
    );
    compare(release, `${install.length} features, nothing cached`, theirs, ours);
  }
}

/** The corpus's own request, or else the newest of every feature, less those that do not fit with the rest. */
export async function manyFeatures(repository: string): Promise<string[]> {
  const file = join(repository, "many-features.json");
  if (existsSync(file)) return JSON.parse(readFileSync(file, "utf8")).install;
  const { units } = await loadRepositories([repository]);
  const planner = createPlanner({ units, platform });
  const ids = [...new Set(featuresOf(units).map((label) => label.split("/")[0]))];
  let plan = await planner.plan({ install: ids });
  if (plan.status !== "ok") plan = await planner.plan(plan.remedies[0].request);
  return plan.roots.map(({ unit }) => unit);
}

/** p2 plans each feature on one platform. That one run is the peer both of validating and of re-planning. */
export async function everyFeature(): Promise<void> {
  heading("Every feature", columns);
  for (const release of Object.keys(releases)) {
    const repository = join(corpus, "p2", release);
    const p2 = await run(p2Plan, ["--repo", repository, ...linux, "--each-root"]);
    const answers = jsonLines<P2Answer>(p2.stdout);
    const cache = scratchFolder();
    const validate = ["validate", "--repo", repository, "--json"];
    const [ours, cached] = await race(rounds, [() => wad(validate), () => wad(validate, cache)]);
    check(ours.stdout === cached.stdout, "the cache changed the validation");
    const { platforms, unitCount }: Validation = JSON.parse(ours.stdout);
    const failing = platforms.find((each) => each.platform === "linux/gtk/x86_64")?.uninstallable ?? [];
    check(
      answers.every(({ name, status }) => status !== "ok" || !failing.includes(name)),
      `validating ${release}`,
    );
    const work = `Validate: p2 ${answers.length} features on 1 platform, Wadkit ${unitCount} units on ${platforms.length}`;
    compare(release, work, p2, ours);
    compare(release, "The same, cached", p2, cached);

    const planner = createPlanner({ units: (await loadRepositories([repository])).units, platform });
    const times: number[] = [];
    for (const { install, status } of answers) {
      const { ms, result } = await timed(1, () => planner.plan({ install }));
      check(result.status === status, `${install} in ${release}`);
      times.push(ms);
    }
    compare(
      release,
      "Re-plan once loaded, median",
      { ms: median(answers.map(({ ms }) => ms.plan)) },
      { ms: median(times) },
    );
  }
}

export async function agreement(): Promise<void> {
  heading("Agreement with p2", [
    "Release",
    "Features",
    "Other verdict",
    "Rejected by p2",
    "Same plan",
    "Tied",
    "Different",
  ]);
  for (const release of Object.keys(releases)) {
    const { features, wrongVerdicts, rejected, same, tied, different } = await compareWithP2(
      join(corpus, "p2", release),
    );
    row([release, features, wrongVerdicts.length, rejected.length, same, tied, different.length]);
    check(wrongVerdicts.length + rejected.length === 0, `${[...wrongVerdicts, ...rejected]}`);
  }
}
