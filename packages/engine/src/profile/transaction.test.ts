import { promises as fs, mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unitLabel } from "@wadkit/metadata";
import { readInstallation } from "@wadkit/metadata/node";
import { describe, expect, it, onTestFinished } from "vitest";
import { writeBundle } from "../../../../testing/bundle-jar.ts";
import { diskError, interceptWrites } from "../../../../testing/file-faults.js";
import { bootView, configIni, copyOf, textAt, treeOf } from "../../../../testing/folder-state.ts";
import { awkwardFolder, writeFiles } from "../../../../testing/scratch.ts";
import { collectGarbage, defaultPhases, openProfile, perform, readHistory, revert } from "../index.ts";
import { become, bundle, configurator, framework, rootFiles, startAt, transport } from "../testing/site.ts";

const release = (n) => [
  framework(`3.${n}.0`),
  configurator(),
  bundle(
    `app/${n}.0.0`,
    { configure: `addJvmArg(jvmArg:-Dv=${n})`, unconfigure: `removeJvmArg(jvmArg:-Dv=${n})` },
    { unpack: n === 1 },
  ),
  rootFiles(
    `root/${n}.0.0`,
    { run: `v${n}`, [`doc${n}/only`]: "text" },
    `ln(targetDir:.,linkTarget:doc${n}/only,linkName:doc)`,
  ),
];
const watched = ["eclipse.ini", "run", "doc", "doc1/only", "doc2/only"];
const outsideHome = { skip: [".wad"] };

const hasLinks = process.platform !== "win32";

/** What config.ini starts, which is all that changes in one step where there are no symbolic links. */
function startView(folder) {
  const config = textAt(folder, configIni) ?? "";
  const list = /^osgi.bundles=.*simpleconfigurator/m.test(config) && /configUrl=file\\:(.*)/.exec(config)[1];
  return [config.match(/^osgi\.(framework|bundles)=.*/gm), list && textAt(folder, `configuration/${list}`)];
}

async function installed(folder) {
  return (await readInstallation(folder)).units.map(unitLabel).sort();
}

/**
 * Runs `change` on a copy of `start` once for each file operation, with a fault there. A `lasting` fault
 * fails every later operation too, which leaves the disk as a full one would, or a crash.
 */
async function failEverywhere(
  start,
  change,
  {
    lasting,
    view = hasLinks ? (folder) => bootView(folder, watched) : startView,
    records = hasLinks,
    skip = [],
  },
) {
  const end = copyOf(start);
  await change(end);
  const sideOf = async (folder) => ({
    view: view(folder),
    tree: treeOf(folder, { skip: [".wad", ...skip] }),
    units: await installed(folder),
    home: Object.keys(treeOf(join(folder, ".wad"))),
  });
  const sides = { old: await sideOf(start), new: await sideOf(end) };
  const seen = new Set();
  for (let at = 1, count = at; count >= at - 1; at++) {
    const folder = copyOf(start);
    count = 0;
    const restore = interceptWrites(() => {
      if (++count === at || (lasting && count > at)) throw diskError("ENOSPC");
    });
    const side = await change(folder)
      .then(
        () => "new",
        (error) => (error.code === "io" ? "old" : Promise.reject(error)),
      )
      .finally(restore);
    seen.add(side);
    expect(view(folder), `fault ${at}`).toEqual(sides[side].view);
    if (records) expect(await installed(folder), `fault ${at}`).toEqual(sides[side].units);
    if (!lasting && side === "old")
      expect(treeOf(folder, outsideHome), `fault ${at}`).toEqual(sides.old.tree);
    await openProfile(folder);
    expect(await sideOf(folder), `after fault ${at}`).toEqual(sides[side]);
  }
  expect([...seen]).toEqual(["old", "new"]);
}

async function folderWith(...releases) {
  const folder = awkwardFolder();
  for (const units of releases) await become(folder, units);
  return folder;
}

describe("all or nothing", () => {
  it.each([false, true])(
    "an update of everything, the framework too (the fault lasts: %s)",
    { tags: ["sweep"] },
    async (lasting) => {
      await failEverywhere(await folderWith(release(1)), (folder) => become(folder, release(2)), { lasting });
    },
  );

  // These two are all of the kind that run on Windows, where the tests have no second command.
  const sweepElsewhere = { tags: process.platform === "win32" ? [] : ["sweep"] };

  it("a first installation", sweepElsewhere, async () => {
    await failEverywhere(awkwardFolder(), (folder) => become(folder, [framework(), bundle("app/1.0.0")]), {
      lasting: true,
    });
  });

  it("a revert", sweepElsewhere, async () => {
    const start = await folderWith([framework("3.1.0")], [framework("3.2.0"), bundle("app/1.0.0")]);
    await failEverywhere(start, async (folder) => revert(await openProfile(folder)), { lasting: true });
  });

  it("plugins/ itself, where the configurator takes all that is there", { tags: ["sweep"] }, async () => {
    const scanning = (n) => [
      framework(),
      bundle("org.eclipse.update.configurator/3.0.0", startAt(3)),
      bundle(`app/${n}.0.0`),
    ];
    const view = (folder) => bootView(folder, ["plugins/app_1.0.0.jar", "plugins/app_2.0.0.jar"]);
    await failEverywhere(await folderWith(scanning(1)), (folder) => become(folder, scanning(2)), {
      lasting: true,
      view,
    });
  });

  it("a folder made by hand, whose launcher would take the newest in plugins/", {
    tags: ["sweep"],
  }, async () => {
    const start = writeFiles(awkwardFolder(), { [configIni]: "osgi.bundles=app@2:start\n" });
    for (const label of ["org.eclipse.osgi/3.1.0", "app/1.0.0"]) writeBundle(join(start, "plugins"), label);
    const view = (folder) =>
      ["org.eclipse.osgi_", "app_"].map((name) => {
        const named = new RegExp(`${name}[\\d.]+jar`).exec(textAt(folder, configIni))?.[0];
        return (
          named ??
          readdirSync(join(folder, "plugins"))
            .sort()
            .findLast((file) => file.startsWith(name))
        );
      });
    const change = (folder) => become(folder, [framework("3.2.0"), bundle("app/2.0.0")]);
    await failEverywhere(start, change, { lasting: true, view, skip: [configIni] });
  });

  it("what config.ini starts, on a disk with no symbolic links", { tags: ["sweep"] }, async () => {
    const start = await folderWith([framework("3.1.0"), configurator(), bundle("app/1.0.0")]);
    const { symlink } = fs;
    fs.symlink = () => Promise.reject(diskError("EPERM"));
    onTestFinished(() => void Object.assign(fs, { symlink }));
    const change = (folder) => become(folder, [framework("3.2.0"), configurator(), bundle("app/2.0.0")]);
    await failEverywhere(start, change, { lasting: true, view: startView, records: false });
    const unchanged = textAt(start, configIni);
    await become(start, [framework("3.1.0"), configurator()]);
    expect(textAt(start, configIni)).toBe(unchanged);
  });

  it("leaves no trace of a first run that fails, not even its folder", async () => {
    const parent = awkwardFolder();
    await expect(
      become(join(parent, "a/b"), [bundle("app/1.0.0", { install: "mkdir(path:..)" })]),
    ).rejects.toThrow();
    expect(readdirSync(parent)).toEqual([]);
  });

  it.skipIf(!hasLinks)("rolls back when the signal fires, up to the last moment", async () => {
    const folder = await folderWith(release(1));
    const before = treeOf(folder);
    const stop = new AbortController();
    const restore = interceptWrites(
      (name, path) => name === "symlink" && path.includes("work/live/") && stop.abort(),
    );
    await expect(become(folder, release(2), { signal: stop.signal }).finally(restore)).rejects.toMatchObject({
      code: "aborted",
    });
    expect(treeOf(folder)).toEqual(before);
  });
});

describe("one writer at a time", () => {
  it("refuses a second writer, and lets a reader read", async () => {
    const folder = await folderWith([framework()]);
    const intrude = async () => {
      await expect(become(folder, [framework(), bundle("b/1.0.0")])).rejects.toMatchObject({ code: "busy" });
      expect(await installed(folder)).toEqual(["org.eclipse.osgi/3.0.0"]);
    };
    const touchpoints = [{ id: "test", actions: { intrude } }];
    await become(folder, [framework(), bundle("a/1.0.0", { install: "intrude()" })], { touchpoints });
    expect(await installed(folder)).toEqual(["a/1.0.0", "org.eclipse.osgi/3.0.0"]);
  });

  it("refuses a profile that was read before another change", async () => {
    const folder = await folderWith([framework()]);
    const stale = await openProfile(folder);
    await become(folder, [framework(), bundle("a/1.0.0")]);
    await expect(
      perform(stale, defaultPhases, [{ after: bundle("b/1.0.0") }], { transport }),
    ).rejects.toMatchObject({ code: "stale" });
  });

  it("waits for a claim from another machine only while that shows life", async () => {
    const folder = await folderWith([framework()]);
    const claim = join(folder, ".wad/locks/elsewhere_7_1_0_x");
    mkdirSync(join(claim, ".."));
    writeFileSync(claim, "");
    await expect(become(folder, [])).rejects.toMatchObject({ code: "busy" });
    utimesSync(claim, 1, 1);
    expect((await become(folder, [])).state).toBe(2);
  });
});

describe("history", () => {
  it("returns to any state exactly, with no repository", async () => {
    const folder = await folderWith(release(1));
    const first = treeOf(folder, outsideHome);
    await become(folder, release(2));
    const second = treeOf(folder, outsideHome);
    expect(await revert(await openProfile(folder))).toMatchObject({
      state: 3,
      to: 1,
      added: ["app/1.0.0", "org.eclipse.osgi/3.1.0", "root/1.0.0"],
    });
    expect(treeOf(folder, outsideHome)).toEqual(first);
    await revert(await openProfile(folder), { to: 2 });
    expect(treeOf(folder, outsideHome)).toEqual(second);
    const history = await readHistory(await openProfile(folder));
    expect(history.map(({ summary }) => summary)).toEqual([
      "empty",
      "perform",
      "perform",
      "revert to state 1",
      "revert to state 2",
    ]);
  });

  it("records no state for a change that changes nothing", async () => {
    const folder = await folderWith(release(1));
    expect((await become(folder, release(1))).state).toBe(1);
  });

  it("refuses to return to a state whose files are damaged", async () => {
    const folder = await folderWith([bundle("app/1.0.0")], [bundle("app/2.0.0")]);
    writeFileSync(join(folder, ".wad/store", bundle("app/1.0.0").artifacts[0].checksums["sha-256"]), "rot");
    await expect(revert(await openProfile(folder))).rejects.toThrow(
      '"plugins/app_1.0.0.jar" that state 1 needs is damaged',
    );
    expect(await installed(folder)).toEqual(["app/2.0.0"]);
  });

  it("drops what only old states keep", async () => {
    const folder = await folderWith([bundle("app/1.0.0")], [bundle("app/2.0.0")], [bundle("app/3.0.0")]);
    expect(await collectGarbage(await openProfile(folder), { keep: 1 })).toEqual({
      states: [0, 1],
      bytes: bundle("app/1.0.0").artifacts[0].size,
    });
    await revert(await openProfile(folder));
    await collectGarbage(await openProfile(folder));
    expect(readdirSync(join(folder, ".wad/store"))).toEqual([
      bundle("app/2.0.0").artifacts[0].checksums["sha-256"],
    ]);
    await expect(revert(await openProfile(folder))).rejects.toThrow("there is no earlier state");
  });

  it("refuses records from a newer release", async () => {
    const folder = await folderWith([framework()]);
    writeFileSync(join(folder, ".wad/state.json"), '{"format":2}');
    await expect(openProfile(folder)).rejects.toThrow("format 2, which needs a newer Wadkit");
  });
});
