// A host and its platform fragments, as one release after another joins a site.
import { cpSync } from "node:fs";
import { createPlatform } from "@wadkit/metadata";
import { loadRepositories, publishFolder } from "@wadkit/metadata/node";
import { createPlanner } from "@wadkit/solver";
import { describe, expect, it } from "vitest";
import { writeBundle } from "../../../../testing/bundle-jar.ts";
import { scratchFolder } from "../../../../testing/scratch.ts";
import { wad } from "../../../../testing/wad.ts";

const platform = createPlatform({ os: "linux", arch: "x86_64" });

describe.each([true, false])("a host with singleton:=%s", (singleton) => {
  async function release(site, version, systems = ["linux"], host = "h") {
    writeBundle(site, `h/${version}`, { "Bundle-SymbolicName": `h;singleton:=${singleton}` });
    for (const os of systems)
      writeBundle(site, `h.${os}/${version}`, {
        "Fragment-Host": host,
        "Eclipse-PlatformFilter": `(osgi.os=${os})`,
      });
    await publishFolder(site);
  }

  it("is published unchanged beside later releases, even one for a new platform", async () => {
    const site = scratchFolder();
    await release(site, "1.0.0");
    for (const version of ["1.0.1", "1.1.0", "2.0.0"]) {
      const old = scratchFolder();
      cpSync(site, old, { recursive: true });
      await release(site, version, ["linux", "win32"]);
      const result = await wad(["validate", "--repo", site, "--baseline", old, "--json"]);
      expect(result.json()).toMatchObject({ status: "ok", findings: [{ rule: "missing-license" }] });
    }
  });

  it("is installed and updated together with its own fragment", async () => {
    const site = scratchFolder();
    const versions = ["1.0.0", "1.0.1", "1.1.0", "2.0.0"];
    for (const version of versions) await release(site, version);
    const { units } = await loadRepositories([site]);
    const plan = async (request, installed) =>
      (await createPlanner({ units, installed, platform }).plan(request)).units.toSorted();
    const pair = (version) => [`h.linux/${version}`, `h/${version}`];
    for (const version of versions) expect(await plan({ install: [`h/${version}`] })).toEqual(pair(version));
    const installed = {
      units: units.filter(({ version }) => version.text === "1.0.0"),
      roots: [{ unit: "h/1.0.0" }],
    };
    expect(await plan({ update: ["h"] }, installed)).toEqual(pair("2.0.0"));
    expect(await plan({ update: ["h.linux"] }, installed)).toEqual(pair("2.0.0"));
    // The framework would attach the newer fragment to both hosts, and leave the older one unresolved.
    expect(await plan({ install: ["h/1.0.0", "h/2.0.0"] })).toEqual([]);
  });

  it("stands beside another major version, where each fragment keeps to its own", async () => {
    const site = scratchFolder();
    for (const major of [1, 2])
      await release(site, `${major}.0.0`, ["linux"], `h;bundle-version="[${major},${major + 1})"`);
    const { units } = await loadRepositories([site]);
    const plan = await createPlanner({ units, platform }).plan({ install: ["h/1.0.0", "h/2.0.0"] });
    expect(plan.units).toHaveLength(singleton ? 0 : 4);
  });
});
