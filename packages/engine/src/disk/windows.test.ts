// What only Windows does. tests/windows.test.ts runs this file there.

import { chmodSync, closeSync, openSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { interceptWrites } from "../../../../testing/file-faults.js";
import { configIni, listedIn, textAt, treeOf } from "../../../../testing/folder-state.ts";
import { scratchFolder, writeFiles } from "../../../../testing/scratch.ts";
import { collectGarbage, openProfile, revert } from "../index.ts";
import { become, bundle, framework, rootFiles } from "../testing/site.ts";
import { unshared } from "./open-files.ts";

const withApp = (n) => [framework(), bundle(`app/${n}.0.0`)];
const withFiles = (n, files, more) => [framework(), rootFiles(`root/${n}.0.0`, files, more)];
const ownNames = (folder) =>
  readdirSync(folder).filter((name) => !/^(\.wad|configuration|plugins)$/.test(name));

/** Gives the function that lets go. */
function hold(path) {
  const held = [openSync(path, unshared)];
  const release = () => void held.splice(0).map((descriptor) => closeSync(descriptor));
  onTestFinished(release);
  return release;
}

describe.skipIf(process.platform !== "win32")("on Windows", () => {
  it("an old JAR that is held open stays until it is let go", async () => {
    const folder = scratchFolder();
    await become(folder, withApp(1));
    const release = hold(join(folder, "plugins/app_1.0.0.jar"));
    await become(folder, withApp(2));
    await become(folder, withApp(3));
    expect(readdirSync(join(folder, "plugins")).slice(0, -1)).toEqual(["app_1.0.0.jar", "app_3.0.0.jar"]);
    release();
    await collectGarbage(await openProfile(folder));
    expect(readdirSync(join(folder, "plugins")).slice(0, -1)).toEqual(["app_3.0.0.jar"]);
  });

  it("a file that must be replaced and is held open fails the run before it commits", async () => {
    const folder = scratchFolder();
    await become(folder, withFiles(1, { "data.bin": "1" }));
    const before = treeOf(folder);
    const release = hold(join(folder, "data.bin"));
    await expect(become(folder, withFiles(2, { "data.bin": "2" }))).rejects.toMatchObject({
      code: "busy",
      message: expect.stringContaining("data.bin"),
    });
    release();
    expect(treeOf(folder)).toEqual(before);
  });

  it("a rename is tried again while a scanner has the file", async () => {
    const folder = scratchFolder();
    await become(folder, withApp(1));
    let [attempts, release] = [0, () => {}];
    const restore = interceptWrites((name, path) => {
      if (name !== "rename" || !path.endsWith("bridge")) return;
      if (++attempts === 1) release = hold(join(folder, configIni));
      if (attempts === 3) release();
    });
    await become(folder, withApp(2)).finally(restore);
    expect([attempts, listedIn(folder)[0]]).toEqual([3, "app,2.0.0,plugins/app_2.0.0.jar,4,false"]);
  });

  it("a file that is marked read-only is replaced", async () => {
    const folder = scratchFolder();
    await become(folder, withFiles(1, { notes: "1" }));
    chmodSync(join(folder, "notes"), 0o444);
    const { warnings } = await become(folder, withFiles(2, { notes: "2" }));
    expect([warnings, textAt(folder, "notes")]).toEqual([[], "2"]);
  });

  it("a file or folder whose name changes only in case is kept, there and back", async () => {
    const folder = scratchFolder();
    await become(folder, withFiles(1, { "Readme.txt": "1", "Docs/a": "1", "Same.txt": "" }));
    await become(folder, withFiles(2, { "README.txt": "2", "docs/a": "2", "same.txt": "" }));
    const contents = () => ["readme.txt", "docs/a", "same.txt"].map((path) => textAt(folder, path));
    expect(contents()).toEqual(["2", "2", ""]);
    await revert(await openProfile(folder));
    expect(contents()).toEqual(["1", "1", ""]);
    await become(folder, [framework()]);
    expect(ownNames(folder)).toEqual([]);
  });

  it("two files that differ only in case are refused", async () => {
    await expect(become(scratchFolder(), withFiles(1, { "a.txt": "", "A.txt": "" }))).rejects.toThrow(
      "differ only in letter case",
    );
  });

  it.each(["nul", "docs/COM1.txt", "name.", "notes.txt:stream", ".WAD/state.json"])(
    "the name %s is refused",
    async (name) => {
      await expect(become(scratchFolder(), withFiles(1, { [name]: "" }))).rejects.toMatchObject({
        code: "refused",
      });
    },
  );

  it("a link is left out, with a warning", async () => {
    const folder = scratchFolder();
    const { warnings } = await become(
      folder,
      withFiles(1, { run: "" }, "ln(targetDir:.,linkTarget:run,linkName:go)"),
    );
    expect([warnings.map(({ code }) => code), ownNames(folder)]).toEqual([["link-left-out"], ["run"]]);
    await become(folder, [framework()]);
    expect(ownNames(folder)).toEqual([]);
  });

  it.skipIf(!process.env.WAD_SHARE)("an installation may be on a share", async () => {
    const folder = join(process.env.WAD_SHARE, "app");
    await become(folder, [...withFiles(1, { "a/b": "1" }), bundle("app/1.0.0")], { p2: true });
    await become(folder, withApp(2));
    await revert(await openProfile(folder));
    expect([listedIn(folder)[0], textAt(folder, "a/b")]).toEqual([
      "app,1.0.0,plugins/app_1.0.0.jar,4,false",
      "1",
    ]);
  });

  it("a drive that is not there is an error", async () => {
    await expect(openProfile("Q:\\app")).rejects.toMatchObject({ code: "io" });
  });

  it("p2's lock is held against us", async () => {
    const folder = scratchFolder();
    await become(folder, withApp(1), { p2: true });
    const lock = join((await openProfile(folder)).p2Profile, "../.lock");
    writeFileSync(lock, "");
    hold(lock);
    await expect(become(folder, withApp(2))).rejects.toThrow("p2 is changing this installation");
  });

  it("a dead lock whose process id has gone to another is passed over", async () => {
    const folder = scratchFolder();
    const names = [];
    const look = () => void names.push(...readdirSync(join(folder, ".wad/locks")));
    await become(folder, [bundle("a/1.0.0", { install: "look()" })], {
      touchpoints: [{ id: "t", actions: { look } }],
    });
    // It names this process, which lives, and a thread that never was.
    const claim = `.wad/locks/${names[0].split("_").with(3, "99").join("_")}`;
    writeFiles(folder, { [claim]: "" });
    await expect(become(folder, [])).rejects.toMatchObject({ code: "busy" });
    utimesSync(join(folder, claim), 1, 1);
    expect((await become(folder, [])).state).toBe(2);
  });
});
