import { appendFileSync, cpSync, lstatSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { unitLabel } from "@wadkit/metadata";
import { readInstallation } from "@wadkit/metadata/node";
import { describe, expect, it } from "vitest";
import { writeBundle } from "../../../../testing/bundle-jar.ts";
import {
  boot,
  common,
  configurator,
  copyDebian,
  framework,
  writeNewer,
} from "../../../../testing/equinox.ts";
import { bootView, bundlesInfo, configIni, copyOf, treeOf } from "../../../../testing/folder-state.ts";
import { checkout, debianBundles, lacksPeers } from "../../../../testing/outside.ts";
import { peer } from "../../../../testing/peer.ts";
import { scratchFolder, writeFiles } from "../../../../testing/scratch.ts";
import { serveFolder } from "../../../../testing/server.ts";
import { wad } from "../../../../testing/wad.ts";

async function succeed(...args) {
  const result = await wad([...args, "--json"]);
  expect(result.code, result.stderr + result.stdout).toBe(0);
  return result.json();
}

const facts = ({ bundles }) =>
  bundles.map(({ id, version, state, startLevel }) => `${id}/${version} ${state} ${startLevel}`).sort();

/** Boots a folder, and checks that every bundle is as `wad status` said that it would be. */
async function bootAsPredicted(folder, ...options) {
  const predicted = await succeed("status", "--into", folder);
  const report = await boot(folder, ...options);
  expect(report).toMatchObject({ status: "ok", problems: [] });
  expect(facts(report)).toEqual(facts(predicted));
  return report;
}

/** Those of Debian's bundles that p2 itself can install from among them. */
async function installable() {
  const site = scratchFolder();
  await peer("p2-publish", ["--out", site, "--jre", debianBundles]);
  const requests = readdirSync(debianBundles)
    .map((file) => file.replace(/_\d.*/, ""))
    .map((name) => ({ name, install: [name] }));
  const known = readFileSync(join(site, "content.xml"), "utf8");
  writeFiles(site, {
    "requests.json": JSON.stringify(requests.filter(({ name }) => known.includes(`<unit id='${name}'`))),
  });
  const platform = ["--os", "linux", "--ws", "gtk", "--arch", "x86_64"];
  const answers = await peer("p2-plan", [
    "--repo",
    site,
    ...platform,
    "--no-explain",
    "--requests",
    join(site, "requests.json"),
  ]);
  return answers.filter(({ status }) => status === "ok").map(({ name }) => name);
}

const publishers = {
  "wad publish": async (jars) => {
    await succeed("publish", jars);
    return jars;
  },
  "p2-publish --copy": async (jars) => {
    const site = scratchFolder();
    await peer("p2-publish", ["--out", site, "--copy", jars]);
    return site;
  },
};

describe.skipIf(lacksPeers())("in real Equinox", { tags: ["sweep"] }, () => {
  it("a bundle with native code resolves where wad status says", async () => {
    const app = scratchFolder();
    const plugins = join(app, "plugins");
    const site = copyDebian(scratchFolder(), [framework, configurator]);
    await succeed("publish", site);
    await succeed("apply", "--into", app, "--repo", site, "--install", framework, configurator);
    const headers = [
      "osname=Win32",
      "osname=Win32,*",
      'osname="Mac OS X";osname=LINUX',
      "osname=Linux;processor=amd64;processor=AArch64",
      "osname=Linux;processor=x86",
      "osname=Linux;processor=x64",
      "osname=Win32,a.so;osname=Linux",
      'selection-filter="(osgi.ws=gtk)"',
      'selection-filter="(osgi.ws=cocoa)"',
    ];
    for (const [at, header] of headers.entries()) {
      writeBundle(
        plugins,
        `n${at}/1.0.0`,
        { "Bundle-NativeCode": `a.so;${header}` },
        { files: { "a.so": "" } },
      );
      appendFileSync(join(app, bundlesInfo), `n${at},1.0.0,plugins/n${at}_1.0.0.jar,4,false\n`);
    }
    const predicted = (await wad(["status", "--into", app, "--json"])).json();
    expect(facts(await boot(app))).toEqual(facts(predicted));
    expect(predicted.bundles.filter(({ problem }) => problem).map(({ id }) => id)).toEqual([
      "n0",
      "n4",
      "n5",
      "n8",
    ]);
  });

  it.each(Object.keys(publishers))("Debian's bundles from %s install, update and revert", async (name) => {
    const [jars, newer, app] = [scratchFolder(), scratchFolder(), scratchFolder()];
    cpSync(debianBundles, jars, { recursive: true, dereference: true });
    for (const id of [framework, configurator, common]) writeNewer(newer, id);
    const sites = [await publishers[name](jars), await publishers[name](newer)];
    const [first, second] = [await serveFolder(sites[0]), await serveFolder(sites[1])];
    const ids = await installable();
    expect(ids.length).toBeGreaterThan(30);

    await succeed("apply", "--into", app, "--repo", first.url, "--install", ...ids);
    const before = await bootAsPredicted(app);
    expect(before.bundles.map(({ id }) => id)).toEqual(expect.arrayContaining(ids));
    await bootAsPredicted(app, "--in-place");

    await succeed("apply", "--into", app, "--repo", second.url, "--update-all");
    const after = await bootAsPredicted(app, "--in-place");
    expect(after.labels.filter((label) => label.endsWith(".v2"))).toHaveLength(3);

    for (const site of sites) rmSync(site, { recursive: true });
    await succeed("revert", "--into", app);
    expect((await bootAsPredicted(app, "--in-place")).labels).toEqual(before.labels);
  });

  it.each(Object.keys(publishers))(
    "a feature's p2.inf starts a bundle at level 2, through %s",
    async (name) => {
      const jars = scratchFolder();
      copyDebian(join(jars, "plugins"), [framework, configurator]);
      writeBundle(join(jars, "plugins"), "org.example.bundle/3.6.0.v1");
      const action = "org.eclipse.equinox.p2.touchpoint.eclipse";
      const settings = (level, started) =>
        `${action}.setStartLevel(startLevel:${level}); \\\n  ${action}.markStarted(started:${started});`;
      const need = (key, namespace, id, range, greedy) =>
        Object.entries({ namespace, name: id, range, greedy }).map(
          ([field, value]) => `${key}.${field}=${value}`,
        );
      const advice = [
        ...need("requires.0", "org.eclipse.equinox.p2.iu", "start.early", "[$version$,$version$]", true),
        ...[
          "id=start.early",
          "version=$version$",
          "provides.1.namespace=org.eclipse.equinox.p2.iu",
          "provides.1.name=start.early",
          "provides.1.version=$version$",
        ].map((line) => `units.0.${line}`),
        `units.0.instructions.install=${action}.installBundle(bundle:\${artifact});`,
        `units.0.instructions.uninstall=${action}.uninstallBundle(bundle:\${artifact});`,
        `units.0.instructions.unconfigure=${settings(-1, false)}`,
        `units.0.instructions.configure=${settings(2, true)}`,
        ...need(
          "units.0.hostRequirements.1",
          "osgi.bundle",
          "org.example.bundle",
          "[3.6.0.v1,3.6.0.v1]",
          false,
        ),
        ...need(
          "units.0.hostRequirements.2",
          "org.eclipse.equinox.p2.eclipse.type",
          "bundle",
          "[1.0.0,2.0.0)",
          false,
        ),
        ...need("units.0.requires.1", "osgi.bundle", "org.example.bundle", "[3.6.0.v1,3.6.0.v1]", false),
      ];
      const feature =
        '<feature id="example" version="1.0.0"><plugin id="org.example.bundle" version="3.6.0.v1" unpack="false"/></feature>';
      writeFiles(jars, {
        "features/example_1.0.0/feature.xml": feature,
        "features/example_1.0.0/p2.inf": advice.join("\n"),
      });
      const [site, app] = [await publishers[name](jars), scratchFolder()];

      const plan = await succeed(
        "apply",
        "--into",
        app,
        "--repo",
        site,
        "--install",
        "example.feature.group",
        framework,
        configurator,
      );
      expect(plan.startLevels).toContainEqual({
        unit: "org.example.bundle/3.6.0.v1",
        level: 2,
        started: true,
      });
      expect((await bootAsPredicted(app)).bundles).toContainEqual(
        expect.objectContaining({ id: "org.example.bundle", state: "ACTIVE", startLevel: 2 }),
      );
    },
  );

  it("boots with no configurator, from a folder with an awkward name", async () => {
    const [site, app] = [
      copyDebian(scratchFolder(), [framework, common]),
      join(scratchFolder(), "my app, é"),
    ];
    writeBundle(
      site,
      "dir/1.0.0",
      { "Eclipse-BundleShape": "dir" },
      { files: { "META-INF/p2.inf": "instructions.configure=markStarted(started:true)" } },
    );
    await succeed(
      "apply",
      "--into",
      app,
      "--repo",
      await publishers["wad publish"](site),
      "--install",
      framework,
      common,
      "dir",
    );
    expect((await bootAsPredicted(app)).bundles).toContainEqual(
      expect.objectContaining({ id: "dir", state: "ACTIVE" }),
    );
  });

  it("a damaged installation fails just as wad status predicts", async () => {
    const [site, app] = [copyDebian(scratchFolder(), [framework, configurator]), scratchFolder()];
    await succeed("apply", "--into", app, "--repo", site, "--install", framework, configurator);
    const added = {
      host: ["2,true"],
      fragment: ["5,true", { "Fragment-Host": "host" }],
      orphan: ["4,false", { "Fragment-Host": "absent" }],
      "needs.fragment": ["5,true", { "Require-Bundle": "fragment" }],
      late: ["7,true"],
      "late.lazy": ["7,false", { "Bundle-ActivationPolicy": "lazy" }],
      unset: ["-1,true"],
    };
    for (const [id, [setting, headers]] of Object.entries(added)) {
      writeBundle(join(app, "plugins"), `${id}/1.0.0`, headers);
      appendFileSync(join(app, bundlesInfo), `${id},1.0.0,plugins/${id}_1.0.0.jar,${setting}\n`);
    }
    const predicted = await wad(["status", "--into", app, "--json"]);
    expect([predicted.code, facts(predicted.json())]).toEqual([1, facts(await boot(app))]);
  });

  it("a kit boots with its -s bundles active", async () => {
    const [kit, app] = [
      copyDebian(scratchFolder(), [
        framework,
        configurator,
        common,
        "org.eclipse.core.jobs",
        "org.eclipse.equinox.registry",
      ]),
      scratchFolder(),
    ];
    const script = `#Kit-Name: Real\ni ${framework}.jar\ni ${configurator}.jar\ni -s ${common}.jar\ninstall -s org.eclipse.core.jobs.jar\ninstall org.eclipse.equinox.registry.jar\n`;
    await succeed("kit", "install", join(writeFiles(kit, { "kit.txt": script }), "kit.txt"), "--into", app);
    const active = (await bootAsPredicted(app)).bundles
      .filter(({ state }) => state === "ACTIVE")
      .map(({ id }) => id);
    expect(active).toEqual(["org.eclipse.core.jobs", common, configurator, framework]);
  });
});

describe.skipIf(lacksPeers())(
  "kill -9 at every file operation of an update of the framework",
  { tags: ["sweep"] },
  () => {
    const faults = (at) => ({
      env: {
        NODE_OPTIONS: `--import=${JSON.stringify(join(checkout, "testing/file-faults.js"))}`,
        FAULT_AT: String(at),
      },
    });

    /** `distinct` tells which of the states that a kill leaves are worth a boot of their own. */
    async function killEverywhere(start, site, distinct) {
      const saved = join(scratchFolder(), "plan.json");
      await succeed("plan", "--installed", start, "--repo", site, "--update-all", "--out", saved);
      const update = (folder, at) => wad(["apply", "--into", folder, "--plan", saved], faults(at));
      const end = copyOf(start);
      const count = Number(/operations: (\d+)/.exec((await update(end, 0)).stderr)[1]);
      const labelsIn = async (folder) => (await readInstallation(folder)).units.map(unitLabel).sort();
      const sides = [await labelsIn(start), await labelsIn(end)];
      const booted = new Map();
      for (let at = 1; at <= count; at++) {
        const folder = copyOf(start);
        expect((await update(folder, at)).code, `kill ${at}`).toBeNull();
        const labels = await labelsIn(folder);
        expect(sides, `kill ${at}`).toContainEqual(labels);
        const key = JSON.stringify([labels, bootView(folder), distinct(folder)]);
        if (!booted.has(key)) {
          booted.set(key, labels);
          const reports = await Promise.all([boot(folder), boot(copyOf(folder), "--in-place")]);
          for (const report of reports) expect(report, `kill ${at}`).toMatchObject({ status: "ok", labels });
        }
        // The next run clears up, and then either does the update or finds that its plan is stale.
        expect((await wad(["apply", "--into", folder, "--plan", saved])).code, `after kill ${at}`).toBe(
          labels.join() === sides[0].join() ? 0 : 1,
        );
        expect(treeOf(folder, { skip: [".wad/states"] }), `after kill ${at}`).toEqual(
          treeOf(end, { skip: [".wad/states"] }),
        );
      }
      expect(new Set([...booted.values()].map(String)).size).toBe(2);
    }

    function newerSite() {
      const site = scratchFolder();
      for (const id of [framework, configurator]) writeNewer(site, id);
      writeBundle(site, "app/2.0.0");
      return publishers["wad publish"](site);
    }

    it("leaves a folder that boots as the old set or the new", async () => {
      const [site, start] = [copyDebian(scratchFolder(), [framework, configurator]), scratchFolder()];
      writeBundle(site, "app/1.0.0");
      await succeed(
        "apply",
        "--into",
        start,
        "--repo",
        await publishers["wad publish"](site),
        "--install",
        framework,
        configurator,
        "app",
      );
      await boot(start, "--in-place");
      const links = (folder) =>
        [configIni, bundlesInfo].map((path) => lstatSync(join(folder, path)).isSymbolicLink());
      await killEverywhere(start, await newerSite(), links);
    });
  },
);
