// Validation, held against real repositories and against p2 itself.
import { join } from "node:path";
import { appliesTo, createPlatform, unitLabel } from "@wadkit/metadata";
import { loadRepositories } from "@wadkit/metadata/node";
import { describe, expect, it } from "vitest";
import { corpus, debianBundles, lacksCorpus, lacksPeers } from "../../../../testing/outside.ts";
import { peer } from "../../../../testing/peer.ts";
import { scratchFolder } from "../../../../testing/scratch.ts";
import { wad } from "../../../../testing/wad.ts";

describe.skipIf(lacksCorpus() || lacksPeers())("verdicts on the corpus", { tags: ["sweep"] }, () => {
  async function open(name, platform) {
    const repo = `${corpus}/p2/${name}`;
    const [os, ws, arch] = platform.split("/");
    const { platforms } = (await wad(["validate", "--repo", repo, "--platform", platform, "--json"])).json();
    const { units } = await loadRepositories([repo]);
    // p2 refuses a feature that is for other platforms, which is no fault.
    const features = units
      .filter(
        ({ id, filter }) =>
          id.endsWith(".feature.group") && appliesTo(filter, createPlatform({ os, ws, arch })),
      )
      .map(unitLabel);
    const options = ["--repo", repo, "--os", os, "--ws", ws, "--arch", arch, "--no-explain"];
    return {
      features,
      ours: features.filter((label) => platforms[0].uninstallable.includes(label)).sort(),
      refusedByP2: async (args, requests) =>
        (await peer("p2-plan", [...options, ...args], JSON.stringify(requests)))
          .filter(({ name, status }) => status !== "ok" && features.includes(name))
          .map(({ name }) => name)
          .sort(),
    };
  }

  const alone = (label) => ({ name: label, install: [label] });

  it("are p2's for every feature of Galileo, on a platform where many fail", {
    tags: ["sweep"],
  }, async () => {
    const { ours, refusedByP2 } = await open("galileo", "linux/gtk/s390");
    expect(ours.length).toBeGreaterThan(20);
    expect(await refusedByP2(["--each-root"])).toEqual(ours);
  });

  it.each([
    ["2018-12", "win32/win32/x86"],
    ["helios-milestones", "linux/gtk/x86_64"],
  ])(
    "are p2's for a sample of %s on %s, and for all that fail there",
    { tags: ["sweep"] },
    async (name, platform) => {
      const { features, ours, refusedByP2 } = await open(name, platform);
      const sample = features.filter((label, i) => i % 30 === 0 || ours.includes(label));
      expect(ours.length).toBeGreaterThan(1);
      expect(await refusedByP2(["--requests", "-"], sample.map(alone))).toEqual(ours);
    },
  );

  it("differ for a patch, which p2 installs only together with the feature that it patches", async () => {
    const { features, ours, refusedByP2 } = await open("2018-12", "linux/gtk/x86_64");
    const [patch, jdt] = ["org.eclipse.objectteams.otdt.core.patch", "org.eclipse.jdt"].map((id) =>
      features.find((label) => label.startsWith(`${id}.feature.group/`)),
    );
    expect(ours).toEqual([]);
    expect(
      await refusedByP2(["--requests", "-"], [alone(patch), { name: jdt, install: [patch, jdt] }]),
    ).toEqual([patch]);
  });
});

describe.skipIf(lacksPeers())("Debian's Eclipse bundles", () => {
  it("give a short report that leads with org.osgi.service.prefs", async () => {
    const { code, stdout } = await wad(["validate", "--repo", debianBundles]);
    const lines = stdout.split("\n");
    expect(code).toBe(1);
    expect(lines[0]).toBe("error [uninstallable] Required, but missing: org.osgi.service.prefs.");
    expect(Number(/Affects (\d+) units/.exec(stdout)[1])).toBeGreaterThan(100);
    expect(lines.length).toBeLessThan(60);
  });

  it("match the metadata that p2 publishes for them", async () => {
    const site = join(scratchFolder(), "site");
    expect(await peer("p2-publish", ["--out", site, "--copy", debianBundles])).toMatchObject([
      { status: "ok" },
    ]);
    const { findings, unitCount } = (await wad(["validate", "--repo", site, "--artifacts", "--json"])).json();
    expect(unitCount).toBeGreaterThan(160);
    expect(findings.filter(({ rule }) => /artifact|manifest/.test(rule))).toEqual([]);
  });
});
