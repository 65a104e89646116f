// biome-ignore-all lint/suspicious/noTemplateCurlyInString: instructions write their variables this way.
// p2's records, as far as they can be judged without p2. tests/sharing.test.ts asks the real one.

import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { unitLabel } from "@wadkit/metadata";
import { readInstallation } from "@wadkit/metadata/node";
import { describe, expect, it } from "vitest";
import { diskError, interceptWrites } from "../../../../testing/file-faults.js";
import { configIni, copyOf, listedIn, textAt, treeOf } from "../../../../testing/folder-state.ts";
import { awkwardFolder, scratchFolder, writeFiles } from "../../../../testing/scratch.ts";
import { defaultPhases, openProfile, perform, predictLaunch, readHistory, revert } from "../index.ts";
import {
  become,
  bundle,
  configurator,
  framework,
  platform,
  rootFiles,
  transport,
  unit,
} from "../testing/site.ts";

const prefix = "org.eclipse.equinox.p2.";
const base = [framework(), configurator()];
const newest = async (folder) => (await openProfile(folder)).p2Profile;
const stateText = async (folder) => gunzipSync(readFileSync(await newest(folder))).toString();
const unitsForP2 = async (folder) =>
  (await readInstallation(await newest(folder))).units
    .map(unitLabel)
    .filter((label) => !/^(org|wadkit)\./.test(label));
const pooled = (pool) => textAt(pool, "artifacts.xml").match(/(?<=id=")[^".]+" version="[^"]+/g);

/** Adds a state as p2 would, which is the newest with an edit. */
async function p2Writes(folder, edit) {
  const [path, text] = [await newest(folder), await stateText(folder)];
  const number = Number.parseInt(basename(path), 10) + 1;
  writeFileSync(
    join(path, `../${number}.profile`),
    edit(text).replace(/timestamp="\d+/, `timestamp="${number}`),
  );
}

const withNote = (id, name, value) => (text) =>
  text.replace(
    new RegExp(`<iuProperties id="${id}"[^>]*>\\s*<properties[^>]*>`),
    `$&<property name="${name}" value="${value}"/>`,
  );

async function shared(...units) {
  const folder = awkwardFolder();
  await become(folder, [...base, ...units], { p2: true, platform });
  return folder;
}

/** An empty profile, such as the director makes before it installs. */
function profileWith(folder, properties) {
  const list = Object.entries(properties).map(
    ([key, value]) => `<property name='${prefix}${key}' value='${value}'/>`,
  );
  return writeFiles(folder, {
    [`p2/${prefix}engine/profileRegistry/P.profile/1.profile`]: `<?profile version='1.0.0'?>
      <profile id='P' timestamp='1'><properties>${list.join("")}</properties></profile>`,
  });
}

describe("p2's profile", () => {
  it("is made on request, and follows each change and revert with the pool's index", async () => {
    const folder = await shared(bundle("app/1.0.0"));
    await become(folder, [...base, bundle("app/2.0.0")]);
    expect([await unitsForP2(folder), pooled(folder)]).toEqual([["app/2.0.0"], ['app" version="2.0.0']]);
    expect(textAt(folder, configIni)).toContain(
      "eclipse.p2.profile=Wadkit\neclipse.p2.data.area=@config.dir/../p2\n",
    );
    await revert(await openProfile(folder));
    expect([await unitsForP2(folder), pooled(folder)]).toEqual([["app/1.0.0"], ['app" version="1.0.0']]);
  });

  it("is made for an installation that holds p2, and for no other", async () => {
    const folder = awkwardFolder();
    await become(folder, base);
    expect(await newest(folder)).toBeUndefined();
    await become(folder, [...base, bundle(`${prefix}engine/2.0.0`)]);
    expect(await stateText(folder)).toContain(`<unit id="${prefix}engine"`);
  });

  it("keeps the notes that we do not understand, and has them back after a revert", async () => {
    const folder = await shared(bundle("app/1.0.0"));
    await p2Writes(folder, withNote("app", "their.note", "kept"));
    await become(folder, [...base, bundle("app/1.0.0"), bundle("b/1.0.0")]);
    await become(folder, base);
    expect(await stateText(folder)).not.toContain("their.note");
    await revert(await openProfile(folder));
    expect(await stateText(folder)).toContain('name="their.note" value="kept"');
  });

  it("has the update sites and the sizes of memory that units ask for, beside the user's", async () => {
    const adding = (n) =>
      bundle(`app/${n}.0.0`, {
        configure: `addRepository(type:0,location:file\${#58}/v${n}/,name:Site);addJvmArg(jvmArg:-Xmx${n}g)`,
        unconfigure: `removeRepository(type:0,location:file\${#58}/v${n}/);removeJvmArg(jvmArg:-Xmx${n}g)`,
      });
    const folder = await shared(adding(1));
    const [data, sites] = [
      join(await newest(folder), "../.data"),
      `.settings/${prefix}metadata.repository.prefs`,
    ];
    writeFiles(data, { [sites]: `${textAt(data, sites)}repositories/mine/uri=mine\n` });
    await become(folder, [...base, adding(2)]);
    expect(textAt(data, sites).trim().split("\n")).toEqual([
      "eclipse.preferences.version=1",
      "repositories/mine/uri=mine",
      ...["count=1", "enabled=true", "nickname=Site", "uri=file\\:/v2/"].map(
        (it) => `repositories/file\\:_v2/${it}`,
      ),
    ]);
    expect(textAt(data, "org.eclipse.equinox.internal.p2.touchpoint.eclipse.actions/jvmargs")).toBe(
      "-Xmx=2g\n",
    );
  });

  it("has stand-ins for Java and for a configuration unit, which are not ours", async () => {
    const folder = await shared(bundle("app/1.0.0"));
    expect((await stateText(folder)).match(/(?<=<unit id="wadkit.stand-in.)\w+/g)).toEqual([
      "bundle",
      "java",
    ]);
    await p2Writes(folder, (text) => text);
    const { installation, isChangedByP2 } = await openProfile(folder);
    expect([installation.units.length, isChangedByP2]).toEqual([3, undefined]);
  });

  it.each([
    [1, [], "uninstalled"],
    [2, [bundle("app/2.0.0")], "updated"],
  ])("holds a unit with the lock %s, unless it is forced", async (lock, next, word) => {
    const folder = await shared(bundle("app/1.0.0"));
    await p2Writes(folder, withNote("app", `${prefix}type.lock`, lock));
    await expect(become(folder, [...base, ...next], { force: false })).rejects.toThrow(
      `locks app/1.0.0 against being ${word}`,
    );
    await become(folder, [...base, ...next], { force: true });
    expect(await unitsForP2(folder)).toEqual(next.map(unitLabel));
  });
});

it.each([false, true])(
  "p2's state agrees with ours once any fault is cleared up (there was a profile: %s)",
  { tags: ["sweep"] },
  async (p2) => {
    const start = scratchFolder();
    await become(start, [...base, bundle("app/1.0.0")], { p2, platform });
    const seen = new Set();
    for (let at = 1, count = at; count >= at - 1; at++) {
      const folder = copyOf(start);
      count = 0;
      const restore = interceptWrites(() => {
        if (++count >= at) throw diskError("ENOSPC");
      });
      const version = await become(folder, [...base, bundle("app/2.0.0")], { p2: true })
        .then(
          () => "2.0.0",
          (error) => (error.code === "io" ? "1.0.0" : Promise.reject(error)),
        )
        .finally(restore);
      seen.add(version);
      const { p2Profile, isChangedByP2 } = await openProfile(folder);
      expect(
        [listedIn(folder)[0].split(",")[1], isChangedByP2, p2Profile && (await unitsForP2(folder))],
        `fault ${at}`,
      ).toEqual([version, undefined, p2 || version === "2.0.0" ? [`app/${version}`] : undefined]);
    }
    expect([...seen]).toEqual(["1.0.0", "2.0.0"]);
  },
);

describe("a change by p2", () => {
  async function uninstalledByP2() {
    const folder = await shared(bundle("app/1.0.0"));
    await p2Writes(folder, (text) => text.replace(/<unit id="app".*?<\/unit>/s, ""));
    rmSync(join(folder, "plugins/app_1.0.0.jar"));
    const list = "configuration/org.eclipse.equinox.simpleconfigurator/bundles.info";
    return writeFiles(folder, { [list]: textAt(folder, list).replace(/^app,.*\n/m, "") });
  }

  it("is noticed, becomes a state, and can be reverted", async () => {
    const folder = await uninstalledByP2();
    const profile = await openProfile(folder);
    expect([profile.isChangedByP2, (await predictLaunch(profile, { platform })).status]).toEqual([
      true,
      "ok",
    ]);
    expect(await revert(profile)).toMatchObject({ to: 1, state: 3, added: ["app/1.0.0"] });
    expect((await readHistory(await openProfile(folder)))[2].summary).toBe("as p2 left it");
    expect([
      await unitsForP2(folder),
      listedIn(folder)[0],
      readdirSync(join(folder, "plugins")).sort()[0],
    ]).toEqual([["app/1.0.0"], "app,1.0.0,plugins/app_1.0.0.jar,4,false", "app_1.0.0.jar"]);
  });

  it("loses nothing that only our records hold, and our platform is p2's", async () => {
    const details = { properties: { "wadkit.own": "kept" } };
    const units = [unit("own/1.0.0", {}, { details })];
    const folder = await shared(...units);
    await become(folder, [...base, ...units], {
      platform: { ...platform, "osgi.nl": "de", flavour: "full" },
    });
    expect((await readInstallation(await newest(folder))).platform).toMatchObject({
      "osgi.os": "linux",
      "osgi.nl": "de",
      flavour: "full",
    });
    await p2Writes(folder, (text) => text);
    const { installation } = await openProfile(folder);
    expect(installation.units.find(({ id }) => id === "own").details).toMatchObject(details);
  });

  it("makes a profile that was read before it stale", async () => {
    const folder = await shared();
    const profile = await openProfile(folder);
    await p2Writes(folder, (text) => text);
    await expect(
      perform(profile, defaultPhases, [{ after: bundle("b/1.0.0") }], { transport }),
    ).rejects.toMatchObject({ code: "stale" });
  });
});

describe("the places of a profile", () => {
  it("follow a move, and what p2 made for a unit before it still goes with the unit", async () => {
    const unzip = "unzip(source:@artifact,target:${installFolder}/sub);mkdir(path:${installFolder}/empty)";
    const [here, there] = [
      await shared(rootFiles("root/1.0.0", { "a.txt": "" }, unzip)),
      join(scratchFolder(), "there"),
    ];
    renameSync(here, there);
    await become(there, [...base, rootFiles("root/1.0.0", {}), bundle("b/1.0.0")]);
    expect(await stateText(there)).toContain(`installFolder" value="${there}"`);
    rmSync(join(there, ".wad"), { recursive: true });
    await become(there, base);
    expect(readdirSync(there).sort()).toEqual([".wad", "artifacts.xml", "configuration", "p2", "plugins"]);
  });

  it("may be a pool outside, which only gains files, and which a revert fills again", async () => {
    const top = scratchFolder();
    const [folder, pool] = [join(top, "app"), join(top, "pool")];
    profileWith(folder, { installFolder: folder, cache: writeFiles(pool, { "plugins/theirs_1.jar": "" }) });
    const install = "chmod(targetDir:@artifact,targetFile:tool,permissions:755)";
    await become(folder, [...base, bundle("app/1.0.0", { install }, { unpack: true, files: { tool: "" } })]);
    expect(listedIn(folder)[0]).toBe("app,1.0.0,../pool/plugins/app_1.0.0/,4,false");
    const first = treeOf(join(pool, "plugins"));
    if (process.platform !== "win32") expect(first["app_1.0.0/tool"]).toMatch(/ 755$/);
    await become(folder, [...base, bundle("app/2.0.0")]);
    expect(treeOf(join(pool, "plugins"))).toMatchObject(first);
    expect(pooled(pool)).toEqual(['app" version="1.0.0', 'app" version="2.0.0']);
    rmSync(join(pool, "plugins/app_1.0.0"), { recursive: true });
    await revert(await openProfile(folder));
    expect(treeOf(join(pool, "plugins"))).toMatchObject(first);
    expect(existsSync(join(folder, "plugins"))).toBe(false);
    const intruder = bundle("c/1.0.0", { install: "mkdir(path:${installFolder}/../pool/plugins/x)" });
    await expect(become(folder, [...base, intruder])).rejects.toThrow("leads outside the installation");
  });

  it("are refused if the configuration is kept apart", async () => {
    const folder = scratchFolder();
    profileWith(folder, { installFolder: folder, configurationFolder: scratchFolder() });
    await expect(become(folder, base)).rejects.toThrow("p2 keeps its configuration apart");
  });
});
