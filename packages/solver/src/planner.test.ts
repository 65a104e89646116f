import { copyUnit, createUnit, parseVersion } from "@wadkit/metadata";
import { describe, expect, it } from "vitest";
import { createPlanner } from "./planner.ts";
import { brief, linux, plan, requirement, unitsOf, world } from "./testing/scenario.ts";

const changes = ({ operations }) => operations.map(({ kind, id }) => `${kind} ${id}`);

describe("installing", () => {
  it("falls back to the newest version that can work, and says that the newer one is held", async () => {
    const result = await plan("app 1 \n app 2: gone", { install: ["app"] });
    expect(brief(result.units)).toEqual(["app 1"]);
    expect(result.held).toMatchObject([
      { id: "app", version: "1.0.0", newest: "2.0.0", message: expect.stringContaining("gone is absent") },
    ]);
  });

  it("reads a bare version as exact, and brackets as a range", async () => {
    const repo = "app 1 \n app 1.5 \n app 2";
    expect(await unitsOf(repo, { install: ["app/1"] })).toEqual(["app 1"]);
    expect(await unitsOf(repo, { install: ["app/[1,2)"] })).toEqual(["app 1.5"]);
    await expect(plan(repo, { install: ["app/[1"] })).rejects.toMatchObject({ code: "usage" });
  });

  it("reads a range in the scheme of the wad that it names", async () => {
    const repo = "app 1: lib ^1.2.0 \n lib 1.4.0 semver \n lib 1.5.0-rc.1 semver \n lib 2.0.0 semver";
    expect(await unitsOf(repo, { install: ["app"] })).toEqual(["app 1", "lib 1.4"]);
    expect(await unitsOf(repo, { install: ["lib/1.5.0-rc.1"] })).toEqual(["lib 1.5.0-rc.1"]);
  });

  it("lets no unit that nothing needs hold another back", async () => {
    expect(await unitsOf("app 1: b \n b 1 \n b 2: a [1,2) \n a 1 \n a 2", { install: ["app"] })).toEqual([
      "a 1",
      "app 1",
      "b 2",
    ]);
  });

  it("chooses the provider that adds least, and then by id", async () => {
    const repo = "app 1: import p \n a 1: export p; big \n big 1 \n b 1: export p \n c 1: export p";
    expect(await unitsOf(repo, { install: ["app"] })).toEqual(["app 1", "b 1"]);
  });

  it("orders operations with dependencies first, and adds up the download", async () => {
    const result = await plan("a 1 size=1: z \n z 1 size=20: m \n m 1 size=300", { install: ["a"] });
    expect(changes(result)).toEqual(["install m", "install z", "install a"]);
    expect(result.download).toEqual({ bytes: 321, unknown: 0 });
    expect(result.operations[0]).toMatchObject({
      size: 300,
      reason: "required by z 1.0.0",
      neededBy: "z/1.0.0",
    });
  });

  it("lists each licence once", async () => {
    const licensed = (id, text) =>
      createUnit({ id, version: parseVersion("1"), details: { licenses: [{ text }] } });
    const units = [licensed("a", "Be  kind."), licensed("b", "Be\nkind."), licensed("c", "Pay.")];
    const { licenses } = await createPlanner({ units, platform: linux }).plan({ install: ["a", "b", "c"] });
    expect(licenses.map((license) => brief(license.units))).toEqual([["a 1", "b 1"], ["c 1"]]);
  });

  it("merges the channels of a unit that is listed twice", async () => {
    const repo = "app 1 @stable \n app 2 @nightly \n app 2 @beta";
    expect(await unitsOf(repo, { install: ["app"], channel: "stable" })).toEqual(["app 1"]);
    expect(await unitsOf(repo, { install: ["app"], channel: "beta" })).toEqual(["app 2"]);
    expect(await unitsOf(repo, { install: ["app"], channel: "nightly" })).toEqual(["app 2"]);
  });

  it("never installs a unit whose metadata cannot be evaluated", async () => {
    const input = world("app 1");
    const units = [copyUnit(input.units[0], { unsupported: ["match expression x"] })];
    const { problems } = await createPlanner({ ...input, units }).plan({ install: ["app"] });
    expect(problems).toMatchObject([
      { kind: "unsupported", message: expect.stringContaining("match expression x") },
    ]);
  });
});

describe("updating", () => {
  it("moves a dependency only when it must, and offers it otherwise", async () => {
    const base = "app 1 installed: lib \n lib 1 installed \n lib 2 \n";
    const easy = await plan(`${base} app 2: lib`, { update: ["app"] });
    expect(changes(easy)).toEqual(["update app"]);
    expect(easy.offers).toMatchObject([{ kind: "update", id: "lib", version: "2.0.0" }]);
    expect(changes(await plan(`${base} app 2: lib`, { update: ["app"], with: ["lib"] }))).toEqual([
      "update lib",
      "update app",
    ]);
    expect(changes(await plan(`${base} app 2: lib 2`, { update: ["app"] }))).toEqual([
      "update lib",
      "update app",
    ]);
  });

  it("never adds the new version beside the old just to say yes", async () => {
    const result = await plan("tool 1 installed: lib [1,2) \n lib 1 multi installed \n lib 2 multi", {
      update: ["lib"],
    });
    expect(result.operations).toEqual([]);
    expect(result.held[0].message).toContain("but an update replaces lib 1.0.0");
  });

  it.each(["root", "installed"])(
    "replaces a dependency that is no singleton unless it is still needed (%s)",
    async (state) => {
      const repo = `app 1 ${state}: lib [1,2) \n app 2: lib 2 \n lib 1 multi installed \n lib 2 multi \n`;
      expect(await unitsOf(repo, { update: ["app"] })).toEqual(["app 2", "lib 2"]);
      expect(await unitsOf(`${repo} tool 1 ${state}: lib`, { update: ["app"] })).toEqual([
        "app 2",
        "lib 2",
        "tool 1",
      ]);
      expect(await unitsOf(`${repo} tool 1 ${state}: lib [1,2)`, { update: ["app"] })).toEqual([
        "app 2",
        "lib 2",
        "lib 1",
        "tool 1",
      ]);
    },
  );

  it("moves no further than its users can, rather than add two versions", async () => {
    const repo = "app 1 root: lib [1,2) \n lib 1 multi installed \n lib 1.5 multi \n lib 2 multi";
    const result = await plan(repo, { update: ["lib"] });
    expect([brief(result.units), result.held[0].newest]).toEqual([["app 1", "lib 1.5"], "2.0.0"]);
    expect(result.held[0].message).toContain("but an update replaces lib 1.0.0 and 1.5.0");
    expect((await plan(repo, { update: ["app"] })).offers).toMatchObject([{ id: "lib", version: "1.5.0" }]);
  });

  it.each([{ update: ["lib"] }, { updateAll: true }, { install: ["lib/1.1"] }, { install: ["lib/[1,2)"] }])(
    "moves the older of two installed versions along its own line for %j",
    async (request) => {
      const repo = "a 1 root: lib [1,2) \n lib 1 multi root \n lib 2 multi root \n lib 1.1 multi";
      const { operations, roots } = await plan(repo, request);
      expect(operations).toMatchObject([{ kind: "update", from: "1.0.0", to: "1.1.0" }]);
      expect(brief(roots.map(({ unit }) => unit))).toEqual(["a 1", "lib 2", "lib 1.1"]);
    },
  );

  it("warns of a channel that no unit has", async () => {
    const { warnings } = await plan("app 1 installed \n app 2 @stable", {
      updateAll: true,
      channel: "stabel",
    });
    expect(warnings).toMatchObject([{ code: "unknown-channel" }]);
  });

  it("leaves a root alone when a new unit needs a newer one beside it", async () => {
    expect(
      await unitsOf("lib 1 multi installed \n lib 2 multi \n app 1: lib 2", { install: ["app"] }),
    ).toEqual(["app 1", "lib 2", "lib 1"]);
  });

  it("replaces a fragment along with its host", async () => {
    const repo = "h 1 multi root \n f 1 multi root: host h \n h 2 multi: f [2,2] \n f 2 multi: host h";
    expect(await unitsOf(repo, { update: ["h"] })).toEqual(["f 2", "h 2"]);
  });

  it("does not let a dependency that is about to go hold a new one back", async () => {
    const repo = "app 1 root: old \n old 1 installed: !lib 2 \n app 2: lib \n lib 1 \n lib 2";
    expect(await unitsOf(repo, { updateAll: true })).toEqual(["app 2", "lib 2"]);
  });

  it("follows a renaming, and makes the successor a root", async () => {
    const result = await plan("old 1 root \n mid 1: replaces old \n new 1: replaces mid", {
      updateAll: true,
    });
    expect(result.operations).toMatchObject([
      { kind: "uninstall", id: "old", reason: "replaced by new 1.0.0" },
      { kind: "install", id: "new" },
    ]);
    expect(result.roots).toEqual([{ unit: "new/1.0.0" }]);
  });

  it("holds an update that is only for another platform, but not one in another channel", async () => {
    const repo = "app 1 installed \n app 2 (osgi.os=win32) \n lib 1 installed \n lib 2 @nightly";
    const { held } = await plan(repo, { updateAll: true, channel: "stable" });
    expect(held).toMatchObject([{ id: "app", message: "app 2.0.0 exists, but only for os=win32" }]);
  });

  it("explains an update that is held only by the pick for another", async () => {
    const { held } = await plan("a 1 installed \n a 2: !b 2 \n b 1 installed \n b 2", { updateAll: true });
    expect(held).toMatchObject([{ id: "b", problems: [{ kind: "forbidden" }] }]);
  });

  it("downgrades only what is named, unless allowed", async () => {
    const repo = "app 2 installed: lib 2 \n lib 2 installed \n app 1: lib [1,2) \n lib 1";
    expect((await plan(repo, { install: ["app/1"] })).problems).toMatchObject([
      { kind: "downgrade", subject: "lib" },
    ]);
    expect(await unitsOf(repo, { install: ["app/1", "lib/1"] })).toEqual(["app 1", "lib 1"]);
    const { operations } = await plan(repo, { install: ["app/1"], allowDowngrade: true });
    expect(operations).toMatchObject([
      { id: "lib", downgrade: true },
      { id: "app", downgrade: true },
    ]);
  });

  it("takes full metadata from the repository where the installation knows only a version", async () => {
    const input = world("app 1: lib [1,2) \n lib 1 \n lib 2");
    const installed = { units: world("app 1 \n lib 1").units };
    expect((await createPlanner({ ...input, installed }).plan({ update: ["lib"] })).held).toHaveLength(1);
  });
});

describe("uninstalling", () => {
  const repo =
    "app 1 root: lib; own \n own 1 installed \n lib 1 installed \n tool 1 root: ?lib \n stray 1 installed";

  it("sweeps what only it needed, dependents first, and keeps what meets an optional requirement", async () => {
    expect(changes(await plan(repo, { uninstall: ["app"] }))).toEqual(["uninstall app", "uninstall own"]);
  });

  it("changes nothing when nothing is asked", async () => {
    expect((await plan(`${repo} \n more 1 root: +extra \n extra 1`, {})).operations).toEqual([]);
  });

  it("drops an optional root that no longer fits", async () => {
    expect(await unitsOf("lib 1 root \n lib 2 \n drop 1 dropin: lib [1,2)", { update: ["lib"] })).toEqual([
      "lib 2",
    ]);
  });
});

describe("optional requirements", () => {
  const repo =
    "app 1: ?doc [1,2); +help; ?broken; ?~quiet \n doc 1: ?more \n doc 2 \n more 1 \n help 1 \n broken 1: gone \n quiet 1";

  it("takes the wanted, and offers those of the rest that can be installed", async () => {
    const result = await plan(repo, { install: ["app"] });
    expect(brief(result.units)).toEqual(["app 1", "help 1"]);
    expect(result.offers).toMatchObject([{ id: "doc", version: "1.0.0", offeredBy: "app/1.0.0" }]);
  });

  it("takes an offer at the version offered, and the offers of that", async () => {
    const result = await plan(repo, { install: ["app"], with: ["more", "doc"] });
    expect(brief(result.units)).toEqual(["app 1", "doc 1", "help 1", "more 1"]);
    expect([result.roots, result.warnings]).toEqual([[{ unit: "app/1.0.0" }], []]);
  });

  it("takes an offer by its version too", async () => {
    expect(await plan(repo, { install: ["app"], with: ["doc/1"] })).toMatchObject({
      roots: [{ unit: "app/1.0.0" }],
      warnings: [],
    });
  });

  it("offers an update of an optional part only within its range", async () => {
    const text = "app 1 root: ?doc [1,2) \n doc 1 installed \n doc 1.1 \n doc 3";
    expect((await plan(text, { update: ["app"] })).offers).toMatchObject([{ id: "doc", version: "1.1.0" }]);
    expect(await unitsOf(text, { update: ["app"], with: ["doc"] })).toEqual(["app 1", "doc 1.1"]);
  });

  it("takes none or all on request", async () => {
    expect(await unitsOf(repo, { install: ["app"], optional: "none" })).toEqual(["app 1"]);
    expect(await unitsOf(repo, { install: ["app"], optional: "all" })).toEqual([
      "app 1",
      "doc 1",
      "help 1",
      "more 1",
    ]);
  });

  it("meets a wanted requirement at the cost of a newer version", async () => {
    const text = "app 1: lib; z \n lib 1 \n lib 2 \n z 1 \n z 2: +plugin \n plugin 1: lib [1,2)";
    expect(await unitsOf(text, { install: ["app"] })).toEqual(["app 1", "lib 1", "plugin 1", "z 2"]);
  });

  it("updates an optional part that was taken along with its owner", async () => {
    const text = "app 1 root: ?doc [1,1] \n doc 1 installed \n app 2: ?doc [2,2] \n doc 2";
    expect(await unitsOf(text, { update: ["app"] })).toEqual(["app 2", "doc 2"]);
  });
});

describe("non-greedy requirements", () => {
  it("are met by what is there for another reason, even if that takes an older version", async () => {
    expect(await unitsOf("app 1: ~x; lib \n x 1 \n lib 1: x \n lib 2", { install: ["app"] })).toEqual([
      "app 1",
      "lib 1",
      "x 1",
    ]);
  });

  it("are met by a request, which a remedy makes", async () => {
    expect((await plan("a 1: ~b \n b 1", { install: ["a"] })).remedies).toMatchObject([
      { request: { install: ["a", "b"] } },
    ]);
    expect(await unitsOf("a 1: ~b \n b 1", { install: ["a"], with: ["b"] })).toEqual(["a 1", "b 1"]);
  });

  it("are not met by units that only need each other", async () => {
    const { status, problems } = await plan("app 1: ~x; lib \n x 1: y \n y 1: x \n lib 1: x; gone \n lib 2", {
      install: ["app"],
    });
    expect([status, problems.length]).toEqual(["unsatisfiable", 1]);
  });
});

describe("patches", () => {
  const input = world("feature 1: member lib [1,1] \n lib 1 \n lib 2 \n patch 1: ~feature");
  const patch = {
    scope: [[requirement("feature")]],
    changes: [{ from: requirement("lib"), to: requirement("lib [2,2]") }],
  };
  const planner = createPlanner({
    ...input,
    units: input.units.map((unit) => (unit.id === "patch" ? copyUnit(unit, { patch }) : unit)),
  });

  it("rewrite requirements only while they are installed", async () => {
    expect(brief((await planner.plan({ install: ["feature"] })).units)).toEqual(["feature 1", "lib 1"]);
    expect(brief((await planner.plan({ install: ["feature", "patch"] })).units)).toEqual([
      "feature 1",
      "lib 2",
      "patch 1",
    ]);
    expect((await planner.plan({ install: ["feature", "lib/2"] })).status).toBe("unsatisfiable");
  });
});

describe("Java", () => {
  const repo = "app 1: java 11; import javax.xml.parsers \n old 1: import javax.xml.bind";

  it("is assumed to be 17, and the plan says so", async () => {
    expect((await plan(repo, { install: ["app"] })).warnings).toMatchObject([{ code: "java-assumed" }]);
    expect(await plan(repo, { install: ["app"], java: 11 })).toMatchObject({ status: "ok", warnings: [] });
    expect((await plan(repo, { install: ["app"], java: "none" })).problems).toHaveLength(2);
  });

  it("is by default the one that the installation records", async () => {
    const planner = createPlanner({ ...world(repo), installed: { units: [], java: 8 } });
    expect((await planner.plan({ install: ["app"] })).problems[0].message).toContain(
      "the platform has Java 8",
    );
    expect((await planner.plan({ install: ["app"], java: 11 })).status).toBe("ok");
  });

  it("has the packages of its release", async () => {
    expect((await plan(repo, { install: ["old"], java: 8 })).status).toBe("ok");
    expect((await plan(repo, { install: ["old"], java: 11 })).problems[0].message).toContain(
      "part of Java 10 and older",
    );
  });

  it("is served by a.jre units unless the platform has its own", async () => {
    const text = "old 1: import javax.xml.bind \n a.jre 1.6: export javax.xml.bind";
    expect(await unitsOf(text, { install: ["old"] })).toEqual(["a.jre 1.6", "old 1"]);
    expect((await plan(text, { install: ["old"], java: 17 })).status).toBe("unsatisfiable");
  });
});

describe("questions", () => {
  const planner = createPlanner(world("app 1: mid \n mid 1: lib [1,2) \n lib 1 \n lib 2 \n other 1"));
  const request = { install: ["app"] };

  it("gives the chain that brings a unit in", async () => {
    expect(await planner.why("lib", request)).toMatchObject({
      present: true,
      chain: ["app/1.0.0", "mid/1.0.0", "lib/1.0.0"],
    });
  });

  it("mentions a hold", async () => {
    expect((await planner.why("lib", { install: ["app", "lib"] })).message).toContain(
      "It is held back from 2.0.0",
    );
  });

  it("says what keeps a unit out, or that nothing does", async () => {
    expect(await planner.why("lib/2", request)).toMatchObject({
      present: false,
      problems: [{ kind: "singleton" }],
    });
    expect((await planner.why("other", request)).message).toBe(
      "Nothing keeps other out, but nothing needs it.",
    );
  });
});
