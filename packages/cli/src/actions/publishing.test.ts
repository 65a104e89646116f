import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { writeBundle } from "../../../../testing/bundle-jar.ts";
import { scratchFolder, writeFiles } from "../../../../testing/scratch.ts";
import { wad } from "../../../../testing/wad.ts";

const fragment = (ws) => ({
  "Fragment-Host": 'swt;bundle-version="[3,4)"',
  "Eclipse-PlatformFilter": `(osgi.ws=${ws})`,
});

async function planned(...args) {
  const result = await wad(["plan", ...args, "--os", "linux", "--json"]);
  expect(result.code, result.stderr + result.stdout).toBe(0);
  return result.json().units;
}

describe("wad derive", () => {
  it("prints a document that is enough to plan the bundle's installation", async () => {
    const folder = scratchFolder();
    const { code, stdout } = await wad([
      "derive",
      writeBundle(folder, "a/1.0.0", { "Bundle-Name": "A\u202e\u001b[2J" }),
    ]);
    expect(code).toBe(0);
    expect(stdout).toContain("<title>A&#8238;\ufffd[2J</title>");
    writeFiles(folder, { "a.xml": stdout });
    expect(await planned("--repo", join(folder, "a.xml"), "--install", "a")).toEqual(["a/1.0.0"]);
  });

  it("exits with 2 and the cause for a malformed header", async () => {
    const { code, stderr } = await wad([
      "derive",
      writeBundle(scratchFolder(), "a/1", { "Require-Bundle": "b,,c" }),
    ]);
    expect([code, stderr]).toEqual([
      2,
      expect.stringContaining(
        "a_1.jar!/META-INF/MANIFEST.MF:5: Require-Bundle: there is nothing before or after",
      ),
    ]);
  });
});

describe("wad publish", () => {
  it("names what it skips, and fails for it only when strict", async () => {
    const site = writeFiles(scratchFolder(), { "notes.jar": "text" });
    writeBundle(site, "a/1");
    expect((await wad(["publish", site, "--strict"])).code).toBe(2);
    expect(existsSync(join(site, "UPDATE.XML"))).toBe(false);
    expect(await wad(["publish", site])).toMatchObject({
      code: 0,
      stdout: "Published 1 unit: 3 files written, 1 skipped.\n",
      stderr: expect.stringContaining("notes.jar: skipped: this is not a zip file"),
    });
    expect((await wad(["publish", site, "--json"])).json()).toMatchObject({
      units: ["a/1.0.0"],
      written: [],
    });
  });

  it("makes a site from which a folder of JARs updates a host and its fragment together", async () => {
    const [site, installed] = [scratchFolder(), scratchFolder()];
    for (const [folder, version] of [
      [installed, "3.1.0"],
      [site, "3.1.0"],
      [site, "3.2.0"],
    ]) {
      writeBundle(folder, `swt/${version}`, { "Bundle-SymbolicName": "swt;singleton:=true" });
      writeBundle(folder, `swt.gtk/${version}`, fragment("gtk"));
    }
    writeBundle(site, "swt.win32/3.2.0", fragment("win32"));
    const update = () => planned("--repo", site, "--installed", installed, "--update", "swt");
    expect(await update()).toEqual(["swt/3.2.0", "swt.gtk/3.2.0"]);
    await wad(["publish", site]);
    expect(await update()).toEqual(["swt/3.2.0", "swt.gtk/3.2.0"]);
  });

  it("makes a site that a lone bundle finds by its own update location", async () => {
    const [site, installed] = [scratchFolder(), scratchFolder()];
    const headers = { "Bundle-UpdateLocation": pathToFileURL(join(site, "UPDATE.XML")).href };
    writeBundle(installed, "a/1.0.0", headers);
    writeBundle(site, "a/1.1.0", headers);
    await wad(["publish", site]);
    expect(await planned("--installed", installed, "--update", "a")).toEqual(["a/1.1.0"]);
  });

  it("lets a feature be installed by its own id, unless a bundle has that id", async () => {
    const feature = (id) => `<feature id="${id}" version="1"><plugin id="a" version="1"/></feature>`;
    const site = writeFiles(scratchFolder(), {
      "features/f/feature.xml": feature("f"),
      "features/a/feature.xml": feature("a"),
    });
    writeBundle(join(site, "plugins"), "a/1");
    await wad(["publish", site]);
    expect(await planned("--repo", site, "--install", "f")).toEqual([
      "a/1.0.0",
      "f.feature.group/1.0.0",
      "f.feature.jar/1.0.0",
    ]);
    expect(await planned("--repo", site, "--install", "a")).toEqual(["a/1.0.0"]);
  });
});

describe("wad group and wad collect", () => {
  it("write documents that plan together", async () => {
    const cwd = scratchFolder();
    for (const label of ["a/1", "a/2", "b/1"]) writeBundle(join(cwd, "site"), label);
    await wad(["publish", "site"], { cwd });
    await wad(["group", "suite/1", "a/1", "b/1", "--out", "suite.xml"], { cwd });
    const { stdout } = await wad(["collect", "site", "suite.xml"], { cwd });
    expect(stdout).toContain('src="site/UPDATE.XML"');
    writeFiles(cwd, { "UPDATE.XML": stdout });
    expect(await planned("--repo", cwd, "--install", "suite")).toEqual(["a/1.0.0", "b/1.0.0", "suite/1.0.0"]);
  });
});
