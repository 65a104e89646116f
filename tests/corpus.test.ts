// Planning on real Eclipse releases and real installations, against real p2.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createPlatform } from "@wadkit/metadata";
import { loadRepositories, readInstallation } from "@wadkit/metadata/node";
import { createPlanner } from "@wadkit/solver";
import { describe, expect, it } from "vitest";
import { compareWithP2, likeness } from "../bench/agreement.ts";
import { corpus, lacksCorpus, lacksPeers } from "../testing/outside.ts";
import { peer } from "../testing/peer.ts";
import { layOutPlatform } from "../testing/platform-manifests.ts";
import { scratchFolder } from "../testing/scratch.ts";
import { wad } from "../testing/wad.ts";

const at = (path) => join(corpus, "p2", path);
const linux = ["--os", "linux", "--ws", "gtk", "--arch", "x86_64"];
const plan = async (...args) => (await wad(["plan", ...args, "--json"])).json();

async function verify(args, result) {
  const file = join(scratchFolder(), "plan.json");
  writeFileSync(file, JSON.stringify(result));
  expect(await peer("p2-plan", [...args, "--verify", file])).toMatchObject([
    {
      status: "ok",
      units: result.units.length,
    },
  ]);
}

describe.skipIf(lacksCorpus() || lacksPeers())("against p2", { tags: ["sweep"] }, () => {
  it.each([
    ["2018-12", 60],
    ["galileo", 100],
    ["helios-milestones", 25],
  ])(
    "a sample of the features of %s has p2's verdicts, and plans that p2 accepts",
    { tags: ["sweep"] },
    async (name, sample) => {
      const { features, wrongVerdicts, rejected, same, tied } = await compareWithP2(at(name), sample);
      expect([features, wrongVerdicts, rejected]).toEqual([sample, [], []]);
      // docs/coming-from-p2.md explains the ties, and the few differences that are left.
      expect(same + tied).toBeGreaterThanOrEqual(0.95 * sample);
      expect(same).toBeGreaterThan(tied);
    },
  );

  it("every feature of 4.40 has p2's verdict, and a plan that is p2's or a tie", {
    tags: ["sweep"],
  }, async () => {
    const { features, wrongVerdicts, rejected, different } = await compareWithP2(at("4.40"));
    expect([features, wrongVerdicts, rejected, different]).toEqual([37, [], [], []]);
  });

  it("the SDK of 4.40 is p2's 393 units or a tie, with no warning", async () => {
    // p2 installs a product without its root features.
    const alone = ["--property", "org.eclipse.equinox.p2.install.mode.root=false"];
    const args = ["--repo", at("4.40"), ...linux, ...alone, "--install", "org.eclipse.sdk.ide"];
    const [[{ add }], { units, warnings }] = await Promise.all([peer("p2-plan", args), plan(...args)]);
    expect([units.length, warnings]).toEqual([393, []]);
    expect(likeness(units, add)).not.toBe("different");
  });

  it("the SDK of 4.40 with its root features is what p2 makes of the same roots", async () => {
    const args = ["--repo", at("4.40"), ...linux];
    const { units, roots } = await plan(...args, "--install", "org.eclipse.sdk.ide");
    const [{ add }] = await peer("p2-plan", [...args, ...roots.flatMap(({ unit }) => ["--install", unit])]);
    expect(roots.length).toBeGreaterThan(1);
    expect(likeness(units, add)).not.toBe("different");
  });

  it("the SDK is p2's 607 units, with either engine", async () => {
    const args = ["--repo", at("2018-12"), ...linux, "--install", "org.eclipse.sdk.ide"];
    const [{ add }] = await peer("p2-plan", args);
    expect(add).toHaveLength(607);
    for (const engine of ["builtin", "logic-solver"]) {
      expect((await plan(...args, "--engine", engine)).units.toSorted()).toEqual(add);
    }
  });

  it("1,109 features install at once", async () => {
    const { install } = JSON.parse(readFileSync(at("2018-12/many-features.json"), "utf8"));
    const args = ["--repo", at("2018-12"), ...linux];
    await verify(args, { ...(await plan(...args, "--install", ...install)), install });
  });

  it("the sdk-3.6 user can add CDT", async () => {
    const [repo, profile] = [at("helios-milestones"), at("sdk-3.6/installed.profile.gz")];
    const result = await plan(
      "--repo",
      repo,
      "--installed",
      profile,
      "--install",
      "org.eclipse.cdt.feature.group",
    );
    expect(new Set(result.operations.map(({ kind }) => kind))).toEqual(new Set(["install"]));
    await verify(
      ["--repo", repo, "--profile", profile, "--install", "org.eclipse.cdt.feature.group"],
      result,
    );
  });

  it("the sdk-3.5 user can go back to the earlier build, and update again", async () => {
    const repos = [at("sdk-3.5/2009-02-10"), at("sdk-3.5/2009-02-24")];
    const profile = at("sdk-3.5/installed.profile.gz");
    const [{ units }, installed] = await Promise.all([loadRepositories(repos), readInstallation(profile)]);
    const platform = createPlatform({}, installed.platform);
    const planner = createPlanner({ units, installed, platform });
    const install = ["org.eclipse.sdk.ide/3.5.0.I20090210-0950"];
    const refused = await planner.plan({ install });
    expect(refused.problems[0].kind).toBe("downgrade");
    expect(refused.remedies.map(({ request }) => request)).toContainEqual({ install, allowDowngrade: true });

    const back = await planner.plan({ install, allowDowngrade: true });
    const args = [...repos.flatMap((repo) => ["--repo", repo]), "--profile", profile];
    await verify([...args, "--uninstall", "org.eclipse.sdk.ide"], { ...back, install });
    const earlier = { units: back.units.map((label) => planner.unit(label)), roots: back.roots };
    const again = createPlanner({ units, installed: earlier, platform });
    // The later build has org.eclipse.team.core at I20090224, which OSGi orders before the earlier v20090210.
    expect((await again.plan({ updateAll: true })).held).toMatchObject([
      { problems: [{ kind: "downgrade" }] },
    ]);
    const forth = await again.plan({ updateAll: true, allowDowngrade: true });
    expect(forth.units).toContain("org.eclipse.sdk.ide/3.5.0.I20090224-0800");
    await verify(args, forth);
  });

  it.each([["hellopatch1"], ["hellopatch2"]])("the feature patch %s gives p2's plan", async (patch) => {
    const repos = ["patches/hello1.0", `patches/${patch}`, "galileo"].flatMap((repo) => ["--repo", at(repo)]);
    const args = [
      ...repos,
      ...linux,
      "--install",
      "hellofeature.feature.group",
      "--install",
      "hellopatch.feature.group",
    ];
    const hello = (labels) => labels.filter((label) => label.startsWith("hello")).sort();
    const result = await plan(...args);
    expect(hello(result.units)).toEqual(hello((await peer("p2-plan", args))[0].add));
    await verify(args, result);
  });
});

describe.skipIf(lacksCorpus())("on the corpus", () => {
  it.each([
    ["sdk-3.5", "galileo"],
    ["sdk-3.6", "helios-milestones"],
  ])("the profile of %s plans no change when nothing is asked", async (name, release) => {
    for (const repo of [[], ["--repo", at(release)]]) {
      expect(await plan("--installed", at(`${name}/installed.profile.gz`), ...repo)).toMatchObject({
        status: "ok",
        operations: [],
      });
    }
  });

  it("the manifests of 4.40's platform validate, and are predicted to resolve on Java 25", async () => {
    const folder = layOutPlatform(corpus, scratchFolder());
    const run = async (...args) => (await wad([...args, "--java", "25", "--json"])).json();
    for (const args of [
      ["--repo", join(folder, "plugins")],
      ["--installed", folder],
    ])
      expect(await run("validate", ...args)).toMatchObject({ status: "ok", unitCount: 229 });
    const { status, bundles } = await run("status", "--into", folder);
    expect([status, bundles.length]).toEqual(["ok", 229]);
  });

  it("the SDK with RAP is explained in ten lines, as a prohibition", async () => {
    const request = ["--install", "org.eclipse.sdk.ide", "org.eclipse.rap.feature.feature.group"];
    const { code, stdout } = await wad(["plan", "--repo", at("2018-12"), ...linux, ...request]);
    expect(code).toBe(1);
    expect(stdout.split("\n").filter(Boolean).length).toBeLessThanOrEqual(10);
    expect(stdout).toMatch(/RAP Runtime 3\.7\.0 forbids org\.eclipse\.ui 3\.111\.0/);
  });
});
