import { expect, it } from "vitest";
import { plan, unitsOf } from "../testing/scenario.ts";

const libs = "lib 1 multi: export p 1 \n lib 2 multi: export p 2 \n";
const utils = "util 1: export u 1 uses p; import p [1,2) \n util 1.1: export u 1 uses p; import p [2,3) \n";
const request = { install: ["app"] };

it.each(["builtin", "logic-solver"])("takes the older version that can be wired (%s)", async (engine) => {
  expect(await unitsOf(`${libs} ${utils} app 1: import u; import p [1,2)`, request, { engine })).toEqual([
    "app 1",
    "lib 1",
    "util 1",
  ]);
});

it("follows chains of uses", async () => {
  const repo = `${libs} ${utils} mid 1: export m 1 uses u; import u \n app 1: import m; import p [1,2)`;
  expect(await unitsOf(repo, request)).toEqual(["app 1", "lib 1", "mid 1", "util 1"]);
});

it("sees through Require-Bundle and re-export, and not through a plain requirement", async () => {
  const repo = (verb) => `${libs} ${utils} mid 1: ${verb} lib [1,2) \n app 1: bundle mid; bundle util`;
  expect(await unitsOf(repo("reexport"), request)).toEqual(["app 1", "lib 1", "mid 1", "util 1"]);
  expect(await unitsOf(repo("bundle"), request)).toEqual(["app 1", "lib 2", "lib 1", "mid 1", "util 1.1"]);
});

it("counts a fragment's imports as its host's", async () => {
  const repo = `${libs} ${utils} app 1: import u \n part 1: host app; import p [1,2)`;
  expect(await unitsOf(repo, { install: ["app", "part"] })).toEqual(["app 1", "lib 1", "part 1", "util 1"]);
});

it("counts the uses of a required package that an import hides, as Equinox does", async () => {
  const repo = `${libs} old 1: export u 1 uses p; import p [2,3) \n new 1: export u 2
    app 1: import u 2; import p [1,2); bundle old`;
  expect((await plan(repo, request)).problems).toMatchObject([{ kind: "uses" }]);
});

it("lets a bundle give up its own export for an import", async () => {
  const repo = (imports) =>
    `${libs} util 1: export u 1 uses p; import p [2,3) \n app 1: export p 1; import u; ${imports}`;
  expect(await unitsOf(repo("import p"), request)).toEqual(["app 1", "lib 2", "util 1"]);
  expect((await plan(repo(""), request)).status).toBe("unsatisfiable");
});

it("adds a provider that is needed only for consistency", async () => {
  const repo = `${libs} other 1: export u 1 uses p; import p [1,2) \n util 1 root: export u 1 uses p; import p [2,3) \n app 1: import u; import p [1,2)`;
  expect(await unitsOf(repo, request)).toContain("other 1");
});

it("allows harmless versions side by side, with no warning", async () => {
  const result = await plan(`${libs} ${utils} app 1: import u \n tool 1: import p [1,2)`, {
    install: ["app", "tool"],
  });
  expect([result.units.length, result.warnings]).toEqual([5, []]);
});

it("warns of a package at two versions only where there is no uses, and only when it is new", async () => {
  const apps = "app 1: import p [2,3) \n tool 1: import p [1,2)";
  expect((await plan(libs + apps, { install: ["app", "tool"] })).warnings).toMatchObject([
    { code: "package-twice" },
  ]);
  expect(
    (await plan(libs.replaceAll("multi", "multi installed") + apps, { install: ["app", "tool"] })).warnings,
  ).toEqual([]);
});

it("explains a conflict by the way that the package comes", async () => {
  const { problems } = await plan(
    `${libs} util 1.1: export u 1 uses p; import p [2,3) \n app 1: import u; import p [1,2)`,
    request,
  );
  expect(problems).toMatchObject([{ kind: "uses", subject: "package p" }]);
  expect(problems[0].message).toBe(
    "app 1.0.0 cannot be wired: it gets package p from lib 1.0.0, but also u from util 1.1.0, which uses p from lib 2.0.0",
  );
});
