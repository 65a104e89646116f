// biome-ignore-all lint/suspicious/noTemplateCurlyInString: instructions write their variables this way.
import { mkdirSync, readdirSync, readlinkSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { jarBytes } from "../../../../testing/bundle-jar.ts";
import { configIni, listedIn, textAt, treeOf } from "../../../../testing/folder-state.ts";
import { awkwardFolder, writeFiles } from "../../../../testing/scratch.ts";
import { defaultPhases, openProfile, predictLaunch } from "../index.ts";
import {
  artifactOf,
  become,
  bundle,
  configuration,
  framework,
  platform,
  rootFiles,
  startAt,
  unit,
} from "../testing/site.ts";

/** It has neither permissions nor, as a rule, symbolic links. */
const isWindows = process.platform === "win32";
const modeOf = (folder, path) => (statSync(join(folder, path)).mode & 0o777).toString(8);

describe("phases", () => {
  it("run breadth first, and a dry run lists them and changes nothing", async () => {
    const folder = awkwardFolder();
    await become(folder, [bundle("a/1.0.0", { unconfigure: "markStarted(started:false)" })]);
    const before = treeOf(folder);
    const { steps } = await become(folder, [bundle("a/2.0.0", startAt(2)), bundle("b/1.0.0")], {
      dryRun: true,
    });
    expect(steps.map(({ phase, unit, action }) => `${phase} ${unit} ${action}`)).toEqual([
      "collect a/2.0.0 collect",
      "collect b/1.0.0 collect",
      "unconfigure a/1.0.0 markStarted",
      "uninstall a/1.0.0 uninstallBundle",
      "install a/2.0.0 installBundle",
      "install b/1.0.0 installBundle",
      "configure a/2.0.0 setStartLevel",
      "configure a/2.0.0 markStarted",
    ]);
    expect(treeOf(folder)).toEqual(before);
  });

  it("take a caller's own phase, touchpoint and actions, and undo them latest first", async () => {
    const log = [];
    const note = ({ parameters, phase }) => {
      if (parameters.text === "fail") throw new Error("no");
      log.push(`${phase} ${parameters.text}`);
      return () => void log.push(`undo ${parameters.text}`);
    };
    const options = {
      phases: [...defaultPhases, { id: "verify", side: "after" }],
      touchpoints: [{ id: "com.example", actions: { note } }],
    };
    const app = unit("app/1.0.0", {
      install: "note(text:${unit.id}${#59});com.example.note(text:two)",
      verify: "note(text:fail)",
    });
    await expect(become(awkwardFolder(), [app], options)).rejects.toThrow("no");
    expect(log).toEqual(["install app;", "install two", "undo two", "undo app;"]);
  });

  it("let a caller's action write a file as part of the commit", async () => {
    const folder = awkwardFolder();
    const greet = ({ draft }) => draft.write("etc/hello.txt", "hello", "app/1.0.0");
    await become(folder, [unit("app/1.0.0", { install: "greet()" })], {
      touchpoints: [{ id: "mine", actions: { greet } }],
    });
    expect(textAt(folder, "etc/hello.txt")).toBe("hello");
  });

  it.each(["configure", "uninstall"])(
    "stop at an unknown action under %s before any download",
    async (phase) => {
      const folder = awkwardFolder();
      const transport = { get: () => expect.unreachable() };
      await expect(
        become(folder, [bundle("a/1.0.0", { [phase]: "toString()" })], { transport }),
      ).rejects.toThrow(`a/1.0.0 calls the unknown action "toString" in the ${phase} phase`);
      expect(readdirSync(folder)).toEqual([]);
    },
  );

  it("report progress up to the whole size", async () => {
    const events = [];
    const units = [bundle("a/1.0.0"), bundle("b/1.0.0")];
    await become(awkwardFolder(), units, { onProgress: (event) => events.push(event) });
    const total = units[0].artifacts[0].size + units[1].artifacts[0].size;
    expect(events.findLast(({ phase }) => phase === "collect")).toMatchObject({
      done: 2,
      total: 2,
      bytes: { done: total, total },
    });
    expect(events.at(-1).phase).toBe("commit");
  });
});

describe("start levels", () => {
  it("follow a configuration unit as it comes and goes", async () => {
    const folder = awkwardFolder();
    const base = [
      bundle("a/1.0.0"),
      bundle("b/1.0.0", { install: "setStartLevel(startLevel:3)" }),
      configuration("default/1.0.0", { configure: "setStartLevel(startLevel:5)" }),
    ];
    await become(folder, base);
    const before = ["a,1.0.0,plugins/a_1.0.0.jar,5,false", "b,1.0.0,plugins/b_1.0.0.jar,3,false"];
    expect(listedIn(folder)).toEqual(before);
    await become(folder, [...base, configuration("for.b/1.0.0", startAt(2), "b")], {
      transport: { get: () => expect.unreachable() },
    });
    expect(listedIn(folder)).toEqual([before[0], "b,1.0.0,plugins/b_1.0.0.jar,2,true"]);
    await become(folder, base);
    expect(listedIn(folder)).toEqual(before);
  });
});

describe("the Eclipse touchpoint", () => {
  it("sets and removes properties", async () => {
    const folder = awkwardFolder();
    const app = unit("app/1.0.0", {
      configure: `setProgramProperty(propName:a,propValue:http\${#58}//x);setFwDependentProp(propName:b,propValue:é);setFwIndependentProp(propName:c,propValue:3);
        addProgramProperty(propName:d,propValue:x\${#44}y);addProgramProperty(propName:d,propValue:z);removeProgramProperty(propName:d,propValue:y)`,
      unconfigure: "setProgramProperty(propName:a, propValue:)",
    });
    await become(folder, [app]);
    expect(textAt(folder, configIni)).toContain("a=http\\://x\nb=\\u00e9\nc=3\nd=x,z\n");
    await become(folder, []);
    expect(textAt(folder, configIni)).not.toContain("a=");
  });

  it("writes the launcher's .ini under its name, and follows an update of the launcher", async () => {
    const folder = awkwardFolder();
    const launcher = (version) =>
      bundle(`launcher/${version}`, {
        configure:
          "setLauncherName(name:app.exe);addProgramArg(programArg:-startup);addProgramArg(programArg:@artifact);addJvmArg(jvmArg:-Xmx1g);addJvmArg(jvmArg:-Xmx512m);setJvm(jvm:jre/bin)",
        unconfigure:
          "removeProgramArg(programArg:-startup);removeProgramArg(programArg:@artifact);removeJvmArg(jvmArg:-Xmx1g);removeJvmArg(jvmArg:-Xmx512m);setJvm(jvm:);setLauncherName()",
      });
    await become(folder, [launcher("1.0.0")]);
    await become(folder, [launcher("2.0.0")]);
    expect(textAt(folder, "app.ini")).toBe(
      "-startup\nplugins/launcher_2.0.0.jar\n-vm\njre/bin\n-vmargs\n-Xmx1g\n",
    );
    await become(folder, []);
    expect(readdirSync(folder)).toEqual([".wad", "configuration"]);
  });

  it("places features and source bundles, and records repositories", async () => {
    const folder = awkwardFolder();
    const artifacts = [
      artifactOf(jarBytes({ "feature.xml": "<feature/>" }), {
        kind: "feature",
        key: "f/1.0.0",
        unpack: true,
      }),
    ];
    const sites =
      "addRepository(type:0,location:a,name:A);addRepository(type:1,location:b);removeRepository(type:1,location:b)";
    const feature = unit(
      "f.feature.jar/1.0.0",
      { install: "installFeature(feature:${artifact})", configure: sites },
      { artifacts },
    );
    await become(folder, [
      feature,
      bundle("a.source/1.0.0", { install: "addSourceBundle(bundle:${artifact})" }),
    ]);
    expect(textAt(folder, "features/f_1.0.0/feature.xml")).toBe("<feature/>");
    expect(textAt(folder, "configuration/org.eclipse.equinox.source/source.info")).toContain(
      "a.source,1.0.0,plugins/a.source_1.0.0.jar,-1,false",
    );
    expect(listedIn(folder)).toEqual([]);
    expect((await predictLaunch(await openProfile(folder), { platform })).repositories).toEqual([
      { location: "a", type: "metadata", name: "A", enabled: true },
    ]);
  });
});

describe("the native touchpoint", () => {
  it.skipIf(isWindows)(
    "unzips, links, copies and sets permissions, and takes it all away again",
    async () => {
      const folder = writeFiles(awkwardFolder(), { "bin/mine": "mine", "readme.txt": "the user's" });
      const before = treeOf(folder);
      const more = `chmod(targetDir:\${installFolder},targetFile:bin/run,permissions:750);chmod(targetDir:.,targetFile:lib,permissions:go-r,options:-R);
      ln(targetDir:\${installFolder},linkTarget:bin/run,linkName:run);mkdir(path:\${installFolder}/dropins);copy(source:lib,target:lib2);remove(path:junk)`;
      await become(folder, [
        rootFiles("root/1.0.0", { "bin/run": "#!", "lib/a": "a", "readme.txt": "ours", "junk/x": "" }, more),
      ]);
      expect([modeOf(folder, "bin/run"), modeOf(folder, "lib/a"), readlinkSync(join(folder, "run"))]).toEqual(
        ["750", "600", "bin/run"],
      );
      expect([textAt(folder, "lib2/a"), textAt(folder, "readme.txt"), textAt(folder, "junk/x")]).toEqual([
        "a",
        "ours",
        undefined,
      ]);
      expect(readdirSync(join(folder, "dropins"))).toEqual([]);
      await become(folder, []);
      expect(treeOf(folder, { skip: [".wad", "configuration"] })).toEqual(before);
    },
  );

  it("unzips only a part of an archive if it is told to", async () => {
    const folder = awkwardFolder();
    const artifacts = [artifactOf(jarBytes({ "top/a.txt": "", "top/b.txt": "", "top/c.md": "", other: "" }))];
    await become(folder, [
      unit(
        "part/1.0.0",
        { install: "unzip(source:@artifact,target:out,path:top,include:*.txt,exclude:top/b*)" },
        { artifacts },
      ),
    ]);
    expect(Object.keys(treeOf(folder, { skip: [".wad", "configuration"] }))).toEqual(["out/", "out/a.txt"]);
  });

  it.skipIf(isWindows)("works within an unpacked bundle", async () => {
    const folder = awkwardFolder();
    const install =
      "chmod(targetDir:@artifact,targetFile:tool,permissions:755);chmod(targetDir:@artifact,targetFile:gone,permissions:755)";
    const { warnings } = await become(folder, [
      framework(),
      bundle("a/1.0.0", { install }, { unpack: true, files: { tool: "" } }),
    ]);
    expect(modeOf(folder, "plugins/a_1.0.0/tool")).toBe("755");
    expect(listedIn(folder)[0]).toBe("a,1.0.0,plugins/a_1.0.0/,4,false");
    expect(warnings.map(({ code }) => code)).toEqual(["chmod-missing"]);
  });
});

describe("nothing is written outside the installation", () => {
  const refused = {
    "an entry that climbs": rootFiles("x/1.0.0", { "../outside/file": "" }),
    "an absolute entry": rootFiles("x/1.0.0", { "/outside/file": "" }),
    "an entry with backslashes": bundle(
      "x/1.0.0",
      {},
      { unpack: true, files: { "..\\..\\..\\outside\\file": "" } },
    ),
    "an entry in our own folder": rootFiles("x/1.0.0", { ".WAD/state.json": "" }),
    "a target above": rootFiles(
      "x/1.0.0",
      { a: "" },
      "unzip(source:@artifact,target:${installFolder}/../outside)",
    ),
    "a link that leads out": unit("x/1.0.0", { install: "ln(targetDir:.,linkTarget:../outside,linkName:l)" }),
    "a file through a new link": rootFiles(
      "x/1.0.0",
      { a: "" },
      "ln(targetDir:.,linkTarget:.,linkName:l);unzip(source:@artifact,target:l)",
    ),
    "a file through the user's link": rootFiles("x/1.0.0", { "way/file": "" }),
    "permissions through the user's link": unit("x/1.0.0", {
      install: "chmod(targetDir:way,targetFile:kept,permissions:777)",
    }),
    "a copy from outside": unit("x/1.0.0", { install: "copy(source:../outside/kept,target:here)" }),
    "a removal outside": unit("x/1.0.0", { install: "remove(path:../outside)" }),
    "a launcher's name": unit("x/1.0.0", {
      configure: "setLauncherName(name:../outside/x);addJvmArg(jvmArg:-x)",
    }),
  };

  function surroundings() {
    const parent = writeFiles(awkwardFolder(), { "outside/kept": "kept" });
    mkdirSync(join(parent, "app"));
    symlinkSync("../outside", join(parent, "app/way"));
    return parent;
  }

  const names = Object.keys(refused).filter((name) => !(isWindows && name.includes("the user's link")));
  it.each(names)("%s is refused", async (name) => {
    const parent = surroundings();
    const before = treeOf(parent);
    await expect(become(join(parent, "app"), [refused[name]])).rejects.toMatchObject({ code: "refused" });
    expect(treeOf(parent)).toEqual(before);
  });

  it("an id cannot choose its own path", async () => {
    const parent = surroundings();
    await become(join(parent, "app"), [
      unit("../../outside/x/1.0.0", {}, { artifacts: bundle("x/1.0.0").artifacts }),
    ]);
    expect(readdirSync(join(parent, "outside"))).toEqual(["kept"]);
    expect(listedIn(join(parent, "app"))).toEqual([
      expect.stringMatching(/^x,1.0.0,plugins\/[\w.-]+\.jar,4,false$/),
    ]);
  });

  it("an archive cannot expand past the limit", async () => {
    const large = rootFiles("x/1.0.0", { a: "a".repeat(600), b: "b".repeat(600) });
    await expect(become(awkwardFolder(), [large], { limits: { expandedBytes: 1000 } })).rejects.toMatchObject(
      {
        code: "limit",
      },
    );
  });
});
