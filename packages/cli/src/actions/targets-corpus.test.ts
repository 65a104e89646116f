import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createPlatform, exactly, readProduct, readTarget, unitLabel } from "@wadkit/metadata";
import { loadRepositories, loadTarget } from "@wadkit/metadata/node";
import { createPlanner, resolveTarget } from "@wadkit/solver";
import { describe, expect, it } from "vitest";
import { corpus, lacksCorpus, lacksPeers } from "../../../../testing/outside.ts";
import { peer } from "../../../../testing/peer.ts";
import { folderWith, scratchFolder } from "../../../../testing/scratch.ts";
import { wad } from "../../../../testing/wad.ts";

const platform = createPlatform({ os: "linux", arch: "x86_64" });
const linux = ["--os", "linux", "--ws", "gtk", "--arch", "x86_64"];
const [release, latest] = ["2018-12", "4.40"].map((name) => join(corpus, "p2", name));
const filesIn = (kind) =>
  readdirSync(join(corpus, "projects", kind)).map((name) => join(corpus, "projects", kind, name));

/** A target with one location, whose units are those of a repository. */
function targetOf(units, listed, settings = {}) {
  const location = { url: "file:///made.target", line: 1 };
  const source = {
    type: "InstallableUnit",
    location,
    ordinal: 0,
    repositories: [{ address: "site", location }],
    units: listed.map(({ id, version }, ordinal) => ({ id, range: exactly(version), location, ordinal })),
    ...{ mode: "planner", allPlatforms: false, sources: false, ...settings },
  };
  return { definition: { url: location.url, platform: {} }, parts: [{ source, units }], warnings: [] };
}

describe.skipIf(lacksCorpus())("real projects", () => {
  it("reads every target but one of Eclipse 3.2, with each unit at its line", async () => {
    const refused = [];
    let units = 0;
    for (const file of filesIn("targets")) {
      const lines = readFileSync(file, "latin1").split(/\r\n?|\n/);
      const target = await readTarget(readFileSync(file), pathToFileURL(file).href).catch((error) => {
        refused.push(error.reason);
      });
      for (const { location } of target?.locations.flatMap((each) => each.units ?? []) ?? []) {
        expect(lines[location.line - 1]).toContain("<unit");
        units++;
      }
    }
    expect(units).toBeGreaterThan(1000);
    expect(refused).toEqual([expect.stringContaining("Eclipse 3.4 and earlier")]);
  });

  it("reads every product", async () => {
    for (const file of filesIn("products")) {
      const { contents } = await readProduct(readFileSync(file), pathToFileURL(file).href);
      expect(contents.length, file).toBeGreaterThan(0);
    }
  });

  it("installs the root features of the SDK as roots", async () => {
    const { units } = await loadRepositories([latest]);
    const { roots } = await createPlanner({ units, platform }).plan({ install: ["org.eclipse.sdk.ide"] });
    expect(roots.map(({ unit }) => unit.split("/")[0])).toEqual(
      expect.arrayContaining(["org.eclipse.sdk.ide", "org.eclipse.terminal.feature.feature.group"]),
    );
  });

  it("changes only versions when a target of 2018-12 moves to 4.40", { tags: ["sweep"] }, async () => {
    const original = filesIn("targets").find((file) => file.endsWith("gcp-eclipse-2018-12.target"));
    // Only these of its units are the Eclipse Platform's own.
    const before = readFileSync(original, "utf8").replace(
      /^ *<unit id="(?!org\.eclipse\.(sdk|jdt|jetty\.(http|server|util))\b).*\r?\n/gm,
      "",
    );
    const file = join(folderWith({ "a.target": before }), "a.target");
    const mirrors = [...before.matchAll(/location="(.*?)"/g)].flatMap(([, url]) => [
      "--mirror",
      `${url}=${latest}`,
    ]);
    const { updates } = (
      await wad(["target", "update", file, "--offline", "--json", ...linux, ...mirrors])
    ).json();
    expect(updates.length).toBe(5);
    const expected = updates.reduce(
      (text, { id, from, to }) => text.replace(`"${id}" version="${from}"`, `"${id}" version="${to}"`),
      before,
    );
    expect(readFileSync(file, "utf8")).toBe(expected);
    expect((await wad(["target", "resolve", file, "--offline", ...linux, ...mirrors])).code).toBe(0);
  });

  describe.skipIf(lacksPeers())("beside p2", { tags: ["sweep"] }, () => {
    it("has its verdict on what the targets for 2018-12 list of that release", async () => {
      const { units } = await loadRepositories([release]);
      const plans = [];
      for (const file of filesIn("targets").filter((each) =>
        /releases\/2018-12/.test(readFileSync(each, "latin1")),
      )) {
        const copy = join(scratchFolder(), "a.target");
        copyFileSync(file, copy);
        const addresses = [...readFileSync(file, "utf8").matchAll(/<repository location="(.*?)"/g)];
        const mirrors = addresses.map(([, from]) => ({ from, to: release }));
        const loaded = await loadTarget(copy, { mirrors, offline: true });
        const whole = await resolveTarget(loaded, { platform });
        const lacking = whole.problems
          .filter(({ chain }) => chain.length === 0)
          .map(({ location }) => location);
        const parts = loaded.parts.map(({ source }) => ({
          units,
          source: {
            ...source,
            sources: false,
            units: source.units.filter(({ location }) => !lacking.includes(location)),
          },
        }));
        plans.push(await resolveTarget({ ...loaded, parts }, { platform }));
      }
      expect(plans.map(({ status }) => status)).toEqual(["ok", "ok", "ok", "ok"]);
      const jobs = JSON.stringify(
        plans.map((plan) => ({ install: plan.roots.map(({ unit }) => unit), units: plan.units })),
      );
      for (const mode of ["--requests", "--verify"]) {
        const answers = await peer("p2-plan", ["--repo", release, ...linux, mode, "-"], jobs);
        expect(answers.map(({ status }) => status)).toEqual(["ok", "ok", "ok", "ok"]);
      }
    }, 180_000);

    it.each([false, true])(
      "slices each feature of 4.40 as it does, with allPlatforms %s",
      async (allPlatforms) => {
        const { units } = await loadRepositories([latest]);
        const answers = await peer("p2-plan", [
          "--repo",
          latest,
          "--slice",
          "--each-root",
          ...(allPlatforms ? [] : linux),
        ]);
        expect(answers.length).toBeGreaterThan(30);
        for (const { install, status, add } of answers) {
          const roots = units.filter((unit) => unitLabel(unit) === install[0]);
          const plan = await resolveTarget(targetOf(units, roots, { mode: "slicer", allPlatforms }), {
            platform,
          });
          expect([install, plan.status, plan.units.toSorted()]).toEqual([install, status, add.toSorted()]);
        }
      },
      120_000,
    );
  });
});
