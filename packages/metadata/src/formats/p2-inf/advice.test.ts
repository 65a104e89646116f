import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { corpus, lacksCorpus } from "../../../../../testing/outside.ts";
import { formatLocation } from "../../base/error.ts";
import { copyUnit, unitMeets } from "../../model/unit.ts";
import { bundle, bundleFiles, needs, unitsOf } from "../jars/testing/contents.ts";
import { readUnit } from "../update-xml/read.ts";
import { writeUnit } from "../update-xml/write.ts";

const advised = (advice, label = "a/2.0.0.v7", headers = {}, options = {}) =>
  unitsOf(bundleFiles(label, headers, { "META-INF/p2.inf": advice }), options);

/** The lines of one section, such as `requires.0`. */
const section = (prefix, fields) =>
  Object.entries(fields)
    .map(([key, value]) => `${prefix}.${key} = ${value} \n`)
    .join("");
const unitNamespace = "org.eclipse.equinox.p2.iu";

describe("a p2.inf", () => {
  it("adds requirements of every kind, in the order of their numbers", async () => {
    const [unit] = await advised(
      section("requires.10", {
        namespace: unitNamespace,
        name: "c",
        optional: true,
        filter: "(osgi.os=linux)",
      }) +
        section("requires.2", {
          namespace: unitNamespace,
          name: "b",
          range: "[$version$,3)",
          greedy: false,
        }) +
        section("requires.11", { namespace: "osgi.bundle", name: "old", min: 0, max: 0 }) +
        section("metaRequirements.0", { namespace: unitNamespace, name: "tool" }),
    );
    expect(needs(unit)).toEqual([
      "b [2.0.0.v7,3) lazy",
      "c wanted if (osgi.os=linux)",
      "osgi.bundle:old forbidden lazy",
      "installer tool",
    ]);
  });

  it("replaces a computed requirement of the same name", async () => {
    const advice = section("requires.0", {
      namespace: "osgi.bundle",
      name: "b",
      optional: true,
      greedy: false,
    });
    const [unit] = await advised(advice, "a/1", { "Require-Bundle": "b;visibility:=reexport" });
    expect(needs(unit)).toEqual(["reexport osgi.bundle:b offered lazy"]);
  });

  it.each([
    ["a/2.0.0.v7", "1.1.1.v7"],
    ["a/2.0.0", "1.1.1"],
  ])("fills in the qualifier of %s", async (label, version) => {
    const [unit] = await advised(
      section("provides.0", { namespace: "n", name: "x", version: "1.1.1.$qualifier$" }),
      label,
    );
    expect(unit.provides.at(-1)).toMatchObject({ namespace: "n", name: "x", version: { text: version } });
  });

  it("gives instructions, properties and what the unit is an update of", async () => {
    const [unit] = await advised(
      section("instructions", { install: "go($version$);", "install.import": "x.go", zipped: true }) +
        section("properties.0", { name: "org.eclipse.equinox.p2.name", value: "Named" }) +
        section("properties.1", { name: "colour", value: "red" }) +
        section("update", { id: "former", range: "[1,$version$)", severity: 0 }),
    );
    expect(unit).toMatchObject({
      replaces: [{ id: "former", range: { text: "[1,2.0.0.v7)" } }],
      artifacts: [{ unpack: true }],
      details: {
        name: "Named",
        properties: { colour: "red" },
        instructions: [{ phase: "install", actions: "go($version$);", imports: "x.go" }],
      },
    });
  });

  it("defines a configuration unit that fits its host, and survives UPDATE.XML", async () => {
    const host = { namespace: "osgi.bundle", name: "core", range: "[3.0.0,3.0.0]", greedy: false };
    const [group, , configuration] = await unitsOf({
      "feature.xml": '<feature id="f" version="1.5"/>',
      "p2.inf":
        section("requires.0", {
          namespace: unitNamespace,
          name: "start.core",
          range: "[$version$,$version$]",
        }) +
        section("units.0", { id: "start.core", version: "$version$", "licenses.0": "Terms" }) +
        section("units.0.provides.1", {
          namespace: unitNamespace,
          name: "start.core",
          version: "$version$",
        }) +
        section("units.0.instructions", {
          configure: "setStartLevel(startLevel:2); \\\n    markStarted(started:true);",
        }) +
        section("units.0.hostRequirements.1", host) +
        section("units.0.hostRequirements.2", {
          namespace: "org.eclipse.equinox.p2.eclipse.type",
          name: "bundle",
          range: "[1,2)",
          greedy: false,
        }) +
        section("units.0.requires.1", host),
    });
    expect(unitMeets(configuration, group.requires.at(-1))).toBe(true);
    const core = await bundle("core/3");
    expect(configuration.requires.map((it) => [it.role, unitMeets(core, it)])).toEqual([
      ["configures", true],
      ["configures", true],
    ]);
    expect(configuration).toMatchObject({
      provides: [],
      details: {
        licenses: [{ text: "Terms" }],
        instructions: [
          { phase: "configure", actions: "setStartLevel(startLevel:2); markStarted(started:true);" },
        ],
      },
    });
    const reread = await readUnit(writeUnit(configuration), "file:///UPDATE.XML");
    expect(copyUnit(reread, { origin: configuration.origin })).toEqual(configuration);
  });

  it("asks nothing more of a bundle that is installed already", async () => {
    const advice =
      section("requires.0", { namespace: unitNamespace, name: "b" }) + section("units.0", { id: "b" });
    expect((await advised(advice, "a/1", {}, { installed: true })).map(needs)).toEqual([[]]);
  });

  it("makes its unit uninstallable if it has an expression that cannot be evaluated", async () => {
    const [unit] = await advised(section("requires.0", { matchExp: "everything.select(x | x.odd)" }));
    expect(unit.unsupported).toEqual([expect.stringContaining("match expression")]);
  });

  it("has its misspelt keys reported", async () => {
    const warnings = [];
    await advised(section("requires.0", { namespace: "n", name: "x", rnage: "1" }), "a/1", {}, { warnings });
    expect(warnings).toMatchObject([
      { message: expect.stringContaining("requires.0.rnage"), location: { line: 3 } },
    ]);
  });

  it.each([
    [section("requires.0", { name: "x" }), "p2.inf:1: requires.0.namespace is missing"],
    [
      section("requires.0", { namespace: "n", name: "x", range: "[1," }),
      'p2.inf:3: "[1," is not a version range',
    ],
    [section("units.0", { id: "u", singleton: "yes" }), 'p2.inf:2: "yes" is neither true nor false'],
    ["advice.version=2.0", "only version 1"],
  ])("is ignored, with the line and the cause, and hides no bundle: %#", async (advice, cause) => {
    const warnings = [];
    expect(await advised(advice, "a/1", {}, { warnings })).toMatchObject([{ id: "a", requires: [] }]);
    const told = warnings.map(({ location, message }) =>
      `${formatLocation(location)}: ${message}`.replace("this is ignored: ", ""),
    );
    expect(told).toEqual([expect.stringContaining(cause)]);
  });
});

describe.skipIf(lacksCorpus())("the corpus's p2.inf files", () => {
  it("are read with no key left over", async () => {
    const warnings = [];
    const counts = [];
    for (const name of readdirSync(`${corpus}/p2-inf`)) {
      const [unit, ...extras] = await advised(
        readFileSync(`${corpus}/p2-inf/${name}`),
        "a/2",
        {},
        { warnings },
      );
      counts.push(`${unit.requires.length}+${extras.length}`);
    }
    expect(warnings).toEqual([]);
    expect(counts).toEqual(["1+1", "1+1", "1+1", "1+0", "1+0", "0+0", "1+1", "1+1", "1+1", "1+0"]);
  });
});
