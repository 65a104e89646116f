import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith } from "../../../../testing/scratch.ts";
import { siteXml, targetXml, unitLocation } from "../../../../testing/target-files.ts";
import { wad } from "../../../../testing/wad.ts";

const listing = (...units) => targetXml(unitLocation("site", units));

function project() {
  const cwd = folderWith({
    "site/content.xml": siteXml(
      "app 1.0.0: lib [1,2)\napp 2.0.0: lib [2,3)\nlib 1.0.0\nlib 2.0.0\nz.feature.group 1.0.0\na|`b` 1.0.0",
    ),
    "mine/content.xml": siteXml("mine 1.0.0: lib [2,3)"),
    "old.target": listing("app/1.0.0"),
    "new.target": listing("app", "z.feature.group", "a|`b`"),
    "bad.target": listing("app/1.0.0", "lib"),
    "a.product": '<product uid="p"><plugins>\n<plugin id="mine"/>\n</plugins></product>',
  });
  return {
    run: (line) => wad(line.split(" "), { cwd }),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
    cwd,
  };
}

it("updates a file unless the run is dry", async () => {
  const { run, read } = project();
  const dry = await run("target update old.target --dry-run --json");
  expect(dry.json()).toMatchObject({
    format: 1,
    status: "ok",
    updates: [{ id: "app", from: "1.0.0", to: "2.0.0" }],
    held: [],
  });
  expect(read("old.target")).toBe(listing("app/1.0.0"));
  expect((await run("target update old.target --markdown")).stdout).toContain(
    "| `app` | `1.0.0` | `2.0.0` |",
  );
  expect(read("old.target")).toBe(listing("app/2.0.0"));
});

it("writes a lock that holds what the target does", async () => {
  const { run, read } = project();
  expect((await run("target lock new.target --out locks/new.target")).stdout).toContain("lists 4 units.");
  expect(read("locks/new.target")).toContain('<unit id="lib" version="2.0.0"/>');
  expect((await run("diff new.target locks/new.target")).stdout).toBe("No difference.\n");
});

it("writes no lock of a target that fails, nor over the target", async () => {
  const { run, cwd } = project();
  const { code, stdout } = await run("target lock bad.target --out lock.target");
  expect([code, existsSync(join(cwd, "lock.target"))]).toEqual([1, false]);
  expect(stdout).toContain("bad.target:3, bad.target:4:");
  expect((await run("target lock old.target --out ./old.target")).code).toBe(2);
});

it("takes a target as a location", async () => {
  const { run } = project();
  expect((await run("plan --repo old.target --install lib --json")).json().units).toEqual(["lib/1.0.0"]);
  expect((await run("validate --repo mine --with-repo new.target")).code).toBe(0);
  expect(await run("list --repo bad.target")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("bad.target:3"),
  });
});

it("lists differences with features first, and ids as text", async () => {
  const { run } = project();
  expect((await run("diff old.target new.target --json")).json()).toMatchObject({
    added: ["z.feature.group/1.0.0", "a|`b`/1.0.0"],
    removed: [],
    updated: [
      { id: "app", from: "1.0.0", to: "2.0.0" },
      { id: "lib", from: "1.0.0", to: "2.0.0" },
    ],
  });
  expect((await run("diff old.target new.target --markdown")).stdout).toContain("| `` a\\|`b` `` |");
  expect((await run("diff site old.target --json")).json()).toMatchObject({
    updated: [],
    removed: expect.arrayContaining(["app/2.0.0"]),
  });
});

it("judges a site against each release by itself", async () => {
  const { run, read } = project();
  const { code, stdout } = await run(
    "validate --repo mine --against old.target --against new.target --out a.json --html a.html",
  );
  expect(code).toBe(1);
  expect(stdout).toMatch(/old\.target +1 of 1 fail +failed\nnew\.target +ok +passed/);
  expect(JSON.parse(read("a.json")).findings).toMatchObject([
    { rule: "uninstallable", against: ["old.target"] },
  ]);
  expect(read("a.html")).toContain("1 of 1 fail");
});

it("points its reports at the lines of a product", async () => {
  const { run } = project();
  expect((await run("validate --product a.product --repo mine --target new.target")).code).toBe(0);
  const { runs } = (
    await run("validate --product a.product --repo mine --target old.target --sarif -")
  ).json();
  expect(runs[0].results[0].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: "a.product" },
    region: { startLine: 2 },
  });
});
