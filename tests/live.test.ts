// Changes to an installation that a real Equinox is running from.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeBundle } from "../testing/bundle-jar.ts";
import {
  configurator,
  copyDebian,
  debianJar,
  framework,
  keepRunning,
  writeNewer,
} from "../testing/equinox.ts";
import { listedIn } from "../testing/folder-state.ts";
import { lacksPeers } from "../testing/outside.ts";
import { peer } from "../testing/peer.ts";
import { folderWith, scratchFolder } from "../testing/scratch.ts";
import { wad } from "../testing/wad.ts";

const started = { "META-INF/p2.inf": "instructions.configure=markStarted(started:true);" };

function compiled(name, source) {
  const folder = folderWith({ [`${name}.java`]: source });
  execFileSync("javac", ["-cp", debianJar(framework), join(folder, `${name}.java`)]);
  return { [`${name}.class`]: readFileSync(join(folder, `${name}.class`)) };
}

async function running() {
  const [site, app] = [copyDebian(scratchFolder(), [framework, configurator]), scratchFolder()];
  for (const label of ["app/1.0.0", "other/1.0.0"]) writeBundle(site, label, {}, { files: started });
  const apply = (...request) => wad(["apply", "--into", app, "--repo", site, ...request, "--json"]);
  expect((await apply("--install", framework, configurator, "app", "other")).code).toBe(0);
  const equinox = await keepRunning(app);
  const look = async () => {
    const { bundles, events } = await equinox.status();
    const own = bundles.filter(({ id }) => !id.startsWith("org."));
    return { states: own.map(({ id, version, state }) => `${id}/${version} ${state}`), events };
  };
  return { site, app, apply, look, ...equinox };
}

describe.skipIf(lacksPeers())("a running Equinox", { tags: ["sweep"] }, () => {
  it("takes an update, an install and an uninstall while the other bundles keep running", async () => {
    const { site, apply, look, address } = await running();
    writeBundle(site, "app/2.0.0", {}, { files: started });
    writeBundle(site, "with_underscore/1.0.0.v1_2", { "Bundle-ActivationPolicy": "lazy" });
    expect(await apply("--update", "app", "--install", "with_underscore", "--live", address)).toMatchObject({
      code: 0,
    });
    const { states, events } = await look();
    expect(states).toEqual(["app/2.0.0 ACTIVE", "other/1.0.0 ACTIVE", "with_underscore/1.0.0.v1_2 STARTING"]);
    expect(events).toEqual(expect.arrayContaining(["UNINSTALLED app/1.0.0", "STARTED app/2.0.0"]));
    expect(events.filter((event) => !/ (app|with_underscore)\//.test(event))).toEqual([]);
    expect(await apply("--uninstall", "app", "with_underscore", "--live", address)).toMatchObject({
      code: 0,
    });
    expect((await look()).states).toEqual(["other/1.0.0 ACTIVE"]);
  });

  it("goes back, with the installation, when a new bundle fails to start", async () => {
    const { site, app, apply, look, address } = await running();
    const failing = compiled(
      "Failing",
      `import org.osgi.framework.*;
      public class Failing implements BundleActivator {
        public void start(BundleContext context) { throw new IllegalStateException(); }
        public void stop(BundleContext context) {}
      }`,
    );
    const headers = { "Bundle-Activator": "Failing", "Import-Package": "org.osgi.framework" };
    writeBundle(site, "app/2.0.0", headers, { files: { ...started, ...failing } });
    const before = listedIn(app);
    const result = await apply("--update", "app", "--live", address);
    expect([result.code, result.json().error]).toMatchObject([
      1,
      {
        code: "unresolved",
        message: expect.stringMatching(/app\/2.0.0 is RESOLVED, not ACTIVE\n.*Failing.start/),
      },
    ]);
    expect([listedIn(app), (await look()).states]).toEqual([
      before,
      ["app/1.0.0 ACTIVE", "other/1.0.0 ACTIVE"],
    ]);
  });

  it("is left alone, and said to need a restart, when the framework itself changes", async () => {
    const { site, apply, look, address } = await running();
    writeNewer(site, framework);
    const result = await apply("--update-all", "--java", "17", "--live", address);
    expect([result.code, result.json().warnings.map(({ code }) => code)]).toEqual([0, ["restart-needed"]]);
    expect((await look()).events).toEqual([]);
  });

  it("without --live keeps the files that it started with, until it has stopped", async () => {
    const { site, app, apply, quit } = await running();
    const jars = () => readdirSync(join(app, "plugins")).filter((name) => name.startsWith("app_"));
    writeBundle(site, "app/2.0.0");
    await apply("--update", "app");
    await wad(["gc", "--into", app]);
    expect(jars()).toEqual(["app_1.0.0.jar", "app_2.0.0.jar"]);
    await quit();
    await wad(["gc", "--into", app]);
    expect(jars()).toEqual(["app_2.0.0.jar"]);
  });

  it("loads the hook of a framework extension", async () => {
    const [site, app] = [copyDebian(scratchFolder(), [framework, configurator]), scratchFolder()];
    const hook = compiled(
      "Hook",
      `import org.eclipse.osgi.internal.hookregistry.*;
      public class Hook implements HookConfigurator {
        public void addHooks(HookRegistry registry) { new java.io.File(${JSON.stringify(join(app, "hooked"))}).mkdir(); }
      }`,
    );
    const files = { ...hook, "hookconfigurators.properties": "hook.configurators=Hook\n" };
    writeBundle(site, "hook/1.0.0", { "Fragment-Host": framework }, { files });
    await wad(["apply", "--into", app, "--repo", site, "--install", framework, configurator, "hook"]);
    expect(await peer("equinox-boot", [app])).toMatchObject([{ status: "ok" }]);
    expect(readdirSync(app)).toContain("hooked");
  });
});
