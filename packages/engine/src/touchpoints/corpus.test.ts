import { readdirSync } from "node:fs";
import { join } from "node:path";
import { copyUnit, unitLabel } from "@wadkit/metadata";
import { loadRepositories } from "@wadkit/metadata/node";
import { createPlanner } from "@wadkit/solver";
import { describe, expect, it } from "vitest";
import { bundleJar, jarBytes } from "../../../../testing/bundle-jar.ts";
import { configIni, listedIn, textAt } from "../../../../testing/folder-state.ts";
import { corpus, lacksCorpus } from "../../../../testing/outside.ts";
import { awkwardFolder } from "../../../../testing/scratch.ts";
import { defaultPhases, perform } from "../index.ts";
import { artifactOf, become, platform } from "../testing/site.ts";

const unitsOf = async (name) => (await loadRepositories([join(corpus, "p2", name)])).units;

/** The corpus has no artifacts, so each is made up. */
function withArtifacts(unit) {
  const bytes = ({ kind }) =>
    kind === "bundle"
      ? bundleJar({ "Bundle-SymbolicName": unit.id, "Bundle-Version": unit.version.text })
      : jarBytes({ [kind === "binary" ? "eclipse" : "feature.xml"]: unit.id });
  const artifacts = unit.artifacts.map((artifact) =>
    artifactOf(bytes(artifact), { kind: artifact.kind, key: artifact.key, unpack: artifact.unpack }),
  );
  return copyUnit(unit, { artifacts });
}

describe.skipIf(lacksCorpus())("real instructions", () => {
  it.each(["2018-12", "galileo", "helios-milestones"])("of %s all have actions", async (name) => {
    const profile = { folder: awkwardFolder(), installation: { units: [] }, warnings: [] };
    const units = (await unitsOf(name)).filter(({ details }) => details.instructions?.length > 0);
    // Without its host requirements, a configuration unit's instructions are its own.
    const operands = [
      ...new Map(
        units.map((unit) => [unitLabel(unit), { after: copyUnit(unit, { requires: [] }) }]),
      ).values(),
    ];
    const { steps } = await perform(profile, defaultPhases, operands, { dryRun: true });
    expect(steps.filter(({ action }) => action === "chmod").length).toBeGreaterThan(0);
  });

  it("install a whole product, and take it away again", async () => {
    const planner = createPlanner({ units: await unitsOf("2018-12"), platform });
    const plan = await planner.plan({ install: ["org.eclipse.sdk.ide"] });
    const folder = awkwardFolder();
    const units = plan.units.map((label) => withArtifacts(planner.unit(label)));
    await become(folder, units);
    expect(textAt(folder, "eclipse.ini")).toMatch(
      /^-startup\nplugins\/org.eclipse.equinox.launcher_1.5\S+\.jar$/m,
    );
    expect(textAt(folder, "eclipse.ini")).toMatch(
      /^--launcher.library\nplugins\/org.eclipse.equinox.launcher.gtk.linux.x86_64_\S+\d$/m,
    );
    expect(textAt(folder, configIni)).toContain("eclipse.product=org.eclipse.sdk.ide");
    expect(listedIn(folder)).toContainEqual(expect.stringMatching(/^org.eclipse.equinox.common,.*,2,true$/));
    await become(folder, []);
    expect(readdirSync(folder)).toEqual([".wad", "artifacts.xml", "configuration", "p2"]);
    expect(textAt(folder, configIni)).toBe(
      "osgi.bundles.defaultStartLevel=4\nosgi.framework.extensions=\nosgi.bundles=\n" +
        "eclipse.p2.profile=Wadkit\neclipse.p2.data.area=@config.dir/../p2\n",
    );
  });
});
