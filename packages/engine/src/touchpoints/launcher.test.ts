// biome-ignore-all lint/suspicious/noTemplateCurlyInString: instructions write their variables this way.
import { existsSync, readdirSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { jarBytes } from "../../../../testing/bundle-jar.ts";
import { configIni, textAt } from "../../../../testing/folder-state.ts";
import { scratchFolder, writeFiles } from "../../../../testing/scratch.ts";
import { openProfile, revert } from "../index.ts";
import { artifactOf, become, bundle, framework, rootFiles, unit } from "../testing/site.ts";

const linesOf = (folder) => textAt(folder, "eclipse.ini").trim().split("\n");
const jvmArguments = (label, ...values) =>
  bundle(label, {
    configure: values.map((value) => `addJvmArg(jvmArg:${value})`).join(";"),
    unconfigure: values.map((value) => `removeJvmArg(jvmArg:${value})`).join(";"),
  });
const java = bundle(
  "jre/17.0.0",
  { configure: "setJvm(jvm:${artifact.location}/bin)", unconfigure: "setJvm(jvm:null)" },
  { unpack: true },
);

describe("the launcher's .ini", () => {
  it("names a Java of the installation so that it can move, and gives the user's -vm back", async () => {
    const folder = writeFiles(scratchFolder(), { "eclipse.ini": "-vm\n/opt/java\n" });
    await become(folder, [framework()]);
    await become(folder, [framework(), java]);
    expect(linesOf(folder)).toEqual(["-vm", "plugins/jre_17.0.0/bin"]);
    await revert(await openProfile(folder));
    expect(linesOf(folder)).toEqual(["-vm", "/opt/java"]);
  });

  it("drops an absolute path from before a move", async () => {
    const [here, there] = [scratchFolder(), join(scratchFolder(), "there")];
    const agent = (n) => jvmArguments(`agent/${n}.0.0`, "-javaagent:${artifact.location}");
    await become(here, [agent(1)]);
    renameSync(here, there);
    await become(there, [agent(2)]);
    expect(linesOf(there)).toEqual(["-vmargs", `-javaagent:${join(there, "plugins/agent_2.0.0.jar")}`]);
  });

  it("keeps each option of two lines with its value", async () => {
    const folder = scratchFolder();
    const units = [
      jvmArguments("a/1.0.0", "--add-opens", "java.base/java.lang=ALL-UNNAMED"),
      jvmArguments("b/1.0.0", "-Db=1"),
      jvmArguments("c/1.0.0", "--add-opens", "java.base/java.util=ALL-UNNAMED"),
    ];
    await become(folder, units);
    await become(folder, units.slice(1));
    expect(linesOf(folder)).toEqual(["-vmargs", "-Db=1", "--add-opens", "java.base/java.util=ALL-UNNAMED"]);
  });

  it("follows the lines that a product ships, and keeps the user's", async () => {
    const folder = scratchFolder();
    const release = (n) => [rootFiles(`root/${n}.0.0`, { "eclipse.ini": `-vmargs\n-Dshipped=${n}\n` })];
    await become(folder, release(1));
    writeFiles(folder, { "eclipse.ini": `${textAt(folder, "eclipse.ini")}-Xmx3g\n` });
    await become(folder, release(2));
    expect(linesOf(folder)).toEqual(["-vmargs", "-Dshipped=2", "-Xmx3g"]);
  });
});

describe("a macOS application", () => {
  const launcher = bundle("launcher/1.0.0", {
    configure: "addProgramArg(programArg:-startup);addProgramArg(programArg:@artifact)",
  });
  const unzipping = (target) =>
    unit(
      "exe/1.0.0",
      { install: `unzip(source:@artifact,target:\${installFolder}/${target})` },
      { artifacts: [artifactOf(jarBytes({ "MacOS/eclipse": "", "Info.plist": "" }), { kind: "binary" })] },
    );

  it("is laid out as p2 does it, and is the same by either name", async () => {
    const app = join(scratchFolder(), "Demo.app");
    const inner = join(app, "Contents/Eclipse");
    await become(app, [unzipping("../"), launcher]);
    expect(readdirSync(join(app, "Contents")).sort()).toEqual(["Eclipse", "Info.plist", "MacOS"]);
    expect(linesOf(inner)).toEqual(["-startup", "../Eclipse/plugins/launcher_1.0.0.jar"]);
    await become(inner, [launcher]);
    expect(readdirSync(join(app, "Contents"))).toEqual(["Eclipse"]);
    await revert(await openProfile(app));
    expect(existsSync(join(app, "Contents/MacOS/eclipse"))).toBe(true);
  });

  it("is as far as a unit may reach", async () => {
    await expect(become(join(scratchFolder(), "Demo.app"), [unzipping("../../..")])).rejects.toThrow(
      "leads outside the installation",
    );
  });
});

describe("p2's rarer actions and parameters", () => {
  it("set properties and arguments, or do nothing, as in p2", async () => {
    const folder = scratchFolder();
    const natives = "org.eclipse.equinox.p2.touchpoint.natives";
    const configure = [
      "setFrameworkIndependentProperty(propName:a,propValue:1)",
      "setFrameworkDependentProperty(propName:b,propValue:2)",
      "addProgramArg(programArg:-showsplash,programArgValue:my.splash)",
      `${natives}.blockMacUpdate()`,
      `${natives}.checkAndPromptNativePackageWindowsRegistry(distro:windows,package:runtime,key:HKLM)`,
    ].join(";");
    const { warnings } = await become(folder, [framework(), bundle("a/1.0.0", { configure })]);
    expect(textAt(folder, configIni)).toMatch(/^a=1\nb=2$/m);
    expect([linesOf(folder), warnings.map(({ code }) => code)]).toEqual([
      ["-showsplash", "my.splash"],
      ["native-package"],
    ]);
  });

  it.skipIf(process.platform === "win32")(
    "set the permissions of a list of files, and of a folder",
    async () => {
      const folder = scratchFolder();
      const chmods = [
        "chmod(absoluteFiles:${installFolder}/a${#44}${installFolder}/b,permissions:750)",
        "chmod(targetDir:${installFolder},targetFile:secret,permissions:700)",
      ];
      await become(folder, [rootFiles("root/1.0.0", { a: "", b: "", "secret/key": "" }, chmods.join(";"))]);
      const modes = ["a", "b", "secret"].map((path) => statSync(join(folder, path)).mode & 0o777);
      expect(modes).toEqual([0o750, 0o750, 0o700]);
    },
  );
});
