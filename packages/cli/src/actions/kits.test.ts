import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeBundle } from "../../../../testing/bundle-jar.ts";
import { configIni, listedIn, textAt, treeOf } from "../../../../testing/folder-state.ts";
import { scratchFolder, writeFiles } from "../../../../testing/scratch.ts";
import { serveFolder } from "../../../../testing/server.ts";
import { wad } from "../../../../testing/wad.ts";

const named = (name, more) => ({ "Bundle-Name": name, "Bundle-Vendor": "Acme", ...more });

/** `core` needs `base`, and `tool` needs `core`. Each script's kit is named after its file. */
function scene(scripts) {
  const [home, app] = [scratchFolder(), scratchFolder()];
  writeBundle(home, "base/1.0.0", named("Base"));
  writeBundle(home, "core/1.0.0", named("Core", { "Require-Bundle": "base" }));
  writeBundle(home, "tool/1.0.0", named("Tool", { "Require-Bundle": "core" }));
  writeBundle(home, "extra/1.0.0", named("Extra"));
  for (const [name, text] of Object.entries(scripts))
    writeFiles(home, { [`${name}.txt`]: `#Kit-Name: ${name}\n${text}\n` });
  const run = async (...args) => {
    const result = await wad([...args, "--into", app, "--json"], { cwd: home });
    return { code: result.code, ...result.json() };
  };
  const kit = (...args) => run("kit", ...args);
  const present = () =>
    listedIn(app).map((line) =>
      line.replace(/,(\d).*,(\w+)$/, (_, major, started) => `${major}${started === "true" ? "*" : ""}`),
    );
  return { home, app, run, kit, present };
}

async function siteOf(...bundles) {
  const site = scratchFolder();
  for (const [label, headers] of bundles) writeBundle(site, label, headers);
  await wad(["publish", site]);
  return site;
}

const main = "i extra_1.0.0.jar\ninstall -s core_1.0.0.jar\ni base_1.0.0.jar";

describe("wad kit install", () => {
  it("keeps the script's order, starts its -s bundles, and sets its properties as plain text", async () => {
    const { home, app, kit, present } = scene({ A: `${main}\nset greeting=a;b,$(touch ran) \${x}` });
    expect(await kit("install", "A.txt", "--dry-run")).toMatchObject({
      code: 0,
      dryRun: true,
      units: expect.arrayContaining(["core/1.0.0"]),
    });
    expect(treeOf(app)).toEqual({});
    await kit("install", "A.txt");
    expect(present()).toEqual(["extra1", "core1*", "base1"]);
    expect(textAt(app, configIni)).toContain(`greeting=a;b,$(touch ran) \${x}\n`);
    expect(existsSync(join(home, "ran"))).toBe(false);
    await kit("uninstall", "A");
    expect([present(), textAt(app, configIni).includes("greeting")]).toEqual([[], false]);
  });

  it("takes the curly quotes of a word processor as quotes", async () => {
    const { home, kit, present } = scene({ A: "install “my bundles/one_1.0.0.jar”" });
    writeBundle(join(home, "my bundles"), "one/1.0.0");
    await kit("install", "A.txt");
    expect(present()).toEqual(["one1"]);
  });

  it("finds bundles below the script base and the bundle base, or the first alone after a slash", async () => {
    const { home, kit, present } = scene({
      "scripts/A": 'i one_1.0.0.jar\ni /extra_1.0.0.jar\nset mbs.bundles.base=more #1 é%/\ni "two_1.0.0.jar"',
    });
    writeBundle(join(home, "lib"), "one/1.0.0");
    writeBundle(join(home, "more #1 é%"), "two/1.0.0");
    await kit(
      "install",
      "scripts/A.txt",
      "--property",
      `mbs.script.base=${home}`,
      "--property",
      "mbs.bundles.base=lib",
    );
    expect(present()).toEqual(["one1", "extra1", "two1"]);
  });

  it("takes a script over HTTP, fetches each bundle once, and lets it name no local file", async () => {
    const { home, kit, present } = scene({ A: main, Local: "i file:///nowhere/base_1.0.0.jar" });
    const { url, requests } = await serveFolder(home);
    await kit("install", `${url}A.txt`);
    expect([present().length, requests.length]).toEqual([3, 4]);
    expect(await kit("install", `${url}Local.txt`)).toMatchObject({
      code: 2,
      error: { code: "refused", location: { line: 2 } },
    });
  });

  it("skips a bundle that is there from the same location, without fetching it", async () => {
    const { home, kit } = scene({ A: main });
    await kit("install", "A.txt");
    rmSync(join(home, "core_1.0.0.jar"));
    expect(await kit("install", "A.txt")).toMatchObject({ code: 0, state: 1, operations: [] });
  });

  it("skips one of the same name and vendor by what the script says, and with --repair by its manifest", async () => {
    const says = (vendor) =>
      `#Bundle-Name: Extra\n#Bundle-Vendor: ${vendor}\n#Bundle-Version: 1.0\ni extra_2.0.0.jar`;
    const { home, run, kit, present } = scene({
      Old: "i extra_1.0.0.jar",
      New: says("Acme"),
      Rival: says("Rival"),
    });
    writeBundle(home, "extra/2.0.0", named("Extra"));
    await kit("install", "Old.txt");
    expect((await kit("install", "New.txt")).bundles[0].skipped).toContain("same name and vendor");
    expect(present()).toEqual(["extra1"]);
    await kit("install", "New.txt", "--repair");
    expect(present()).toEqual(["extra2"]);
    await run("revert");
    await kit("install", "Rival.txt");
    expect(present()).toEqual(["extra2"]);
    for (const name of ["Old", "New", "Rival"]) await kit("uninstall", name);
    expect(present()).toEqual([]);
  });

  it("has no plan without a dependency, and takes only that from --repo", async () => {
    const { kit, present } = scene({ A: "i core_1.0.0.jar" });
    expect(await kit("install", "A.txt")).toMatchObject({ code: 1, status: "unsatisfiable" });
    await kit("install", "A.txt", "--repo", await siteOf(["base/2.0.0"], ["core/2.0.0"]));
    expect(present()).toEqual(["base2", "core1"]);
    await kit("uninstall", "A");
    expect(present()).toEqual([]);
  });

  it("warns of a value whose code page it has to guess", async () => {
    const { home, kit } = scene({});
    writeFiles(home, { "A.txt": Buffer.from("#Kit-Name: A\nset name=José\n", "latin1") });
    expect((await kit("install", "A.txt")).warnings[0]).toMatchObject({
      code: "guessed-encoding",
      location: { line: 2 },
    });
  });

  it("also looks for a location with a slash in the installation's own folder", async () => {
    const { app, kit, present } = scene({ A: "i /own/one_1.0.0.jar" });
    writeBundle(join(app, "own"), "one/1.0.0");
    expect((await kit("install", "A.txt")).bundles[0].skipped).toBeUndefined();
    expect(present()).toEqual(["one1"]);
  });

  it("names the line of a bundle that is not there", async () => {
    const { kit } = scene({ A: "i base_1.0.0.jar\ni absent.jar" });
    expect(await kit("install", "A.txt")).toMatchObject({
      code: 2,
      error: { code: "not-found", location: { line: 3 } },
    });
  });

  it("says what stands in for a bundle that has been updated", async () => {
    const { home, app, run, kit } = scene({ A: "i base_1.0.0.jar" });
    await kit("install", "A.txt");
    await run("apply", "--repo", await siteOf(["base/2.0.0"]), "--update", "base");
    expect((await wad(["kit", "install", "A.txt", "--into", app], { cwd: home })).stdout).toContain(
      `Skipping ${join(home, "base_1.0.0.jar")}: base/2.0.0 has replaced the bundle that was installed from there.`,
    );
  });

  it("finds a relative startup kit again from another folder, and names the property if it is gone", async () => {
    const { home, app } = scene({ A: "i base_1.0.0.jar", "demo/B": "set a=b" });
    const properties = ["--property", "mbs.kitman.startup=A.txt", "mbs.kitlist.dirs=demo"];
    const first = await wad(["apply", "--into", app, ...properties], { cwd: home });
    expect(first.stdout).toMatch(/^For the startup kit A: 2 to install/);
    expect(await wad(["apply", "--into", app])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("Nothing has changed"),
    });
    expect((await wad(["kit", "list", "--into", app])).stdout).toContain("demo/B");
    rmSync(join(home, "A.txt"));
    expect((await wad(["apply", "--into", app])).stderr).toContain("the property mbs.kitman.startup names");
  });

  it("happens with every apply for the kit that mbs.kitman.startup names", async () => {
    const { home, app, run, kit, present } = scene({ A: "i -s extra_1.0.0.jar" });
    const site = await siteOf(["app/1.0.0"]);
    writeFiles(app, { [configIni]: `mbs.kitman.startup=${join(home, "A.txt")}\n` });
    expect(await run("apply", "--repo", site, "--install", "app")).toMatchObject({
      state: 1,
      units: ["app/1.0.0", "extra/1.0.0", "kit.a/1.0.0"],
    });
    await kit("uninstall", "A");
    await run("apply", "--uninstall", "app");
    expect(present()).toEqual(["extra1*"]);
  });
});

describe("wad kit list", () => {
  it("joins the static list with the scripts under folders, and names a kit three ways", async () => {
    const { home, kit } = scene({ A: "i base_1.0.0.jar", "demo/deep/B": "i /../../extra_1.0.0.jar" });
    writeFiles(home, {
      "kits.list": "<name>Kit & One</name><script>/A.txt</script>\n",
      "demo/notes.txt": "no script",
    });
    const where = ["--property", "mbs.kitlist.url=kits.list", "--property", "mbs.kitlist.dirs=demo"];
    expect((await kit("install", "2", ...where)).name).toBe("demo/deep/B");
    expect((await kit("list", ...where)).kits).toMatchObject([
      { number: 1, name: "Kit & One", from: "list", installed: false },
      { number: 2, name: "demo/deep/B", from: "folder", installed: true },
    ]);
    for (const target of ["1", "Kit & One", "A.txt"])
      expect((await kit("status", target, ...where)).name).toBe("A");
    expect(await kit("status", "3", ...where)).toMatchObject({ code: 2, error: { code: "not-found" } });
  });
});

describe("wad kit status", () => {
  it("tells not installed, installed, present and bad script apart", async () => {
    const { kit } = scene({ A: main, B: "i base_1.0.0.jar", Bad: "i base_1.0.0.jar\nexec rm" });
    expect(await kit("status", "A.txt")).toMatchObject({ code: 0, format: 1, status: "not installed" });
    await kit("install", "A.txt");
    const { status, bundles } = await kit("status", "A");
    expect(status).toBe("installed");
    expect(bundles[1]).toMatchObject({
      unit: "core/1.0.0",
      status: "installed",
      start: true,
      dependencies: [{ name: "base", providers: ["base/1.0.0"] }],
    });
    expect(bundles[2].dependents).toEqual(["core/1.0.0"]);
    expect(await kit("status", "B.txt")).toMatchObject({
      status: "present",
      bundles: [{ status: "present" }],
    });
    expect(await kit("status", "Bad.txt")).toMatchObject({ code: 1, status: "bad script", line: 3 });
  });

  it("survives an update of the kit's bundles, and follows revert", async () => {
    const { run, kit, present } = scene({ A: main });
    await kit("install", "A.txt");
    await run("apply", "--repo", await siteOf(["core/2.0.0"]), "--update", "core");
    expect([present(), (await kit("status", "A")).status]).toEqual([
      ["extra1", "core2*", "base1"],
      "installed",
    ]);
    await kit("uninstall", "A");
    expect([present(), (await kit("status", "A.txt")).status]).toEqual([[], "not installed"]);
    await run("revert");
    expect((await kit("status", "A.txt")).status).toBe("installed");
  });
});

describe("wad kit uninstall", () => {
  async function needed() {
    const made = scene({ A: main, B: "i tool_1.0.0.jar" });
    for (const script of ["A.txt", "B.txt"]) await made.kit("install", script);
    return made;
  }

  it("changes nothing if something outside depends on the kit, and lists what", async () => {
    const { app, kit } = await needed();
    const before = treeOf(app);
    expect(await kit("uninstall", "A")).toMatchObject({
      code: 1,
      dependents: [{ unit: "tool/1.0.0", needs: ["core/1.0.0"] }, { kit: "B" }],
    });
    expect(treeOf(app)).toEqual(before);
  });

  it("removes only what nothing needs with --independent", async () => {
    const { kit, present } = await needed();
    expect((await kit("uninstall", "A", "--independent")).code).toBe(0);
    expect(present()).toEqual(["base1", "core1", "tool1"]);
  });

  it("shows the dependents and removes them too with --all", async () => {
    const { app, present } = await needed();
    expect((await wad(["kit", "uninstall", "A", "--all", "--into", app])).stdout).toMatch(
      /^These depend on the kit A:\n {2}tool\/1.0.0 needs core/,
    );
    expect(present()).toEqual([]);
  });

  it("leaves a property as the kit that stays sets it", async () => {
    const { app, kit } = scene({ A: "set paper=A4", B: "set paper=Letter" });
    for (const script of ["A.txt", "B.txt"]) await kit("install", script);
    await kit("uninstall", "B");
    expect(textAt(app, configIni)).toContain("paper=A4\n");
  });

  it("keeps a bundle that two kits share until both are gone, and one that the user installed", async () => {
    const { run, kit, present } = scene({ A: main, B: "i base_1.0.0.jar" });
    await run("apply", "--repo", await siteOf(["extra/1.0.0"]), "--install", "extra");
    for (const script of ["A.txt", "B.txt"]) await kit("install", script);
    expect((await kit("uninstall", "A")).code).toBe(0);
    expect(present()).toEqual(["extra1", "base1"]);
    await kit("uninstall", "B");
    expect(present()).toEqual(["extra1"]);
  });
});
