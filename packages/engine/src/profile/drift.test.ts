// Nothing of the user's is lost, and the disk is the truth.

import {
  cpSync,
  existsSync,
  promises as fs,
  linkSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeBundle } from "../../../../testing/bundle-jar.ts";
import { diskError, interceptWrites } from "../../../../testing/file-faults.js";
import { bootView, configIni, listedIn, textAt, treeOf } from "../../../../testing/folder-state.ts";
import { checkout } from "../../../../testing/outside.ts";
import { awkwardFolder, scratchFolder, writeFiles } from "../../../../testing/scratch.ts";
import { collectGarbage, defaultPhases, openProfile, perform, revert } from "../index.ts";
import { become, bundle, framework, rootFiles } from "../testing/site.ts";

const jar = "plugins/app_1.0.0.jar";
const withApp = (n) => [framework(), bundle(`app/${n}.0.0`)];
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const pluginsIn = (folder) => treeOf(join(folder, "plugins"));
const mend = async (folder) => perform(await openProfile(folder), defaultPhases, []);

const origins = {
  installed: (folder) => become(folder, withApp(1)),
  "taken over": (folder) => {
    writeBundle(join(folder, "plugins"), "app/1.0.0");
    return become(folder, withApp(1));
  },
};

describe.each(Object.keys(origins))("a JAR that was %s", (origin) => {
  it("is restored when it is missing, or altered in place", async () => {
    const folder = awkwardFolder();
    await origins[origin](folder);
    const intact = pluginsIn(folder);
    rmSync(join(folder, jar));
    expect([codesOf(await mend(folder)), pluginsIn(folder)]).toEqual([["restored-file"], intact]);
    writeFileSync(join(folder, jar), "patched");
    const { warnings } = await mend(folder);
    expect(pluginsIn(folder)).toEqual(intact);
    expect(textAt(folder, /kept as (\S+)/.exec(warnings[0].message)[1])).toBe("patched");
  });

  it("comes back unpatched on a revert", async () => {
    const folder = awkwardFolder();
    await origins[origin](folder);
    const intact = pluginsIn(folder);
    writeFileSync(join(folder, jar), "patched");
    await become(folder, withApp(2));
    await revert(await openProfile(folder));
    expect(pluginsIn(folder)).toEqual(intact);
  });
});

it.each([false, true])("a lost bundle is no obstacle to one that needs it (unpacked: %s)", async (unpack) => {
  const [folder, units] = [awkwardFolder(), [framework(), bundle("lib/1.0.0", {}, { unpack })]];
  await become(folder, units);
  rmSync(join(folder, listedIn(folder)[0].split(",")[2]), { recursive: true });
  const app = bundle("app/1.0.0", {}, { headers: { "Require-Bundle": "lib" } });
  expect(codesOf(await become(folder, [...units, app], { force: false }))).toEqual(["restored-file"]);
});

describe("the JARs of 8a6056a, which were hard links to their stored copies", () => {
  function released() {
    const folder = scratchFolder();
    cpSync(join(checkout, "tests/released/8a6056a/app"), folder, { recursive: true });
    for (const { path, content } of JSON.parse(textAt(folder, ".wad/states/3.json")).files) {
      rmSync(join(folder, path));
      linkSync(join(folder, ".wad/store", content), join(folder, path));
    }
    return folder;
  }

  it("are parted from them by the first run, and can then be restored", async () => {
    const folder = released();
    const intact = pluginsIn(folder);
    expect(codesOf(await mend(folder))).toEqual([]);
    writeFileSync(join(folder, "plugins/app_2.0.0.jar"), "patched");
    expect([codesOf(await mend(folder)), pluginsIn(folder)]).toEqual([["restored-file"], intact]);
  });

  it("are told of, and left, if they were patched before it", async () => {
    const folder = released();
    writeFileSync(join(folder, "plugins/app_2.0.0.jar"), "patched");
    expect(codesOf(await mend(folder))).toContain("damaged-file");
    expect(textAt(folder, "plugins/app_2.0.0.jar")).toBe("patched");
  });
});

describe("the user's own", () => {
  it("edit of a unit's file lasts until an update replaces it, and comes back on a revert", async () => {
    const folder = awkwardFolder();
    const release = (n) => [framework(), rootFiles(`root/${n}.0.0`, { "conf/settings": `release=${n}` })];
    await become(folder, release(1));
    writeFiles(folder, { "conf/settings": "port=80" });
    await become(folder, [...release(1), bundle("b/1.0.0")]);
    expect(textAt(folder, "conf/settings")).toBe("port=80");
    expect(codesOf(await become(folder, release(2)))).toEqual(["edited-file"]);
    expect(textAt(folder, "conf/settings")).toBe("release=2");
    await revert(await openProfile(folder));
    expect(textAt(folder, "conf/settings")).toBe("port=80");
  });

  it("folder is as it was found after a revert to state 0", async () => {
    const folder = writeFiles(awkwardFolder(), { [configIni]: "[server]\nport = 80\n" });
    writeBundle(join(folder, "plugins"), "theirs/1.0.0");
    const found = treeOf(folder);
    await become(folder, [bundle("theirs/1.0.0"), ...withApp(1)]);
    await revert(await openProfile(folder));
    expect(treeOf(folder, { skip: [".wad"] })).toEqual(found);
  });
});

describe("an old file that cannot be deleted", () => {
  it("blocks nothing, and goes once it can", async () => {
    const folder = awkwardFolder();
    await become(folder, withApp(1));
    const restore = interceptWrites((name, path) => {
      if (["rm", "unlink"].includes(name) && path === join(folder, jar)) throw diskError("EBUSY");
    });
    try {
      await become(folder, withApp(2));
      expect((await become(folder, [...withApp(2), bundle("b/1.0.0")])).state).toBe(3);
    } finally {
      restore();
    }
    expect(readdirSync(join(folder, "plugins"))).toContain("app_1.0.0.jar");
    await collectGarbage(await openProfile(folder));
    expect(readdirSync(join(folder, "plugins"))).not.toContain("app_1.0.0.jar");
  });
});

describe.skipIf(process.platform === "win32")("a copy that followed the links of a killed update", () => {
  it.each([1, 2])("stays at release %s, which it boots", async (release) => {
    const [folder, copy] = [awkwardFolder(), scratchFolder()];
    await become(folder, withApp(1));
    const rename = fs.rename;
    // As a zip does, this leaves out a link that leads nowhere.
    const follow = (from, to) => {
      for (const name of readdirSync(from)) {
        const path = join(from, name);
        if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) follow(path, join(to, name));
        else if (existsSync(path)) writeFiles(to, { [name]: readFileSync(path) });
      }
    };
    fs.rename = async (from, to) => {
      const commits = to === join(folder, ".wad/work/live");
      if (commits && release === 1) follow(folder, copy);
      await rename(from, to);
      if (commits && release === 2) follow(folder, copy);
    };
    await become(folder, withApp(2)).finally(() => {
      fs.rename = rename;
    });
    const view = bootView(copy);
    expect([(await openProfile(copy)).state, bootView(copy)]).toEqual([release, view]);
    expect([listedIn(copy)[0].split(",")[1], Object.values(view)]).toEqual([
      `${release}.0.0`,
      expect.not.arrayContaining(["absent"]),
    ]);
  });
});
