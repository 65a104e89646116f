import { describe, expect, it } from "vitest";
import { composite, content, unit } from "../formats/p2/testing/site.ts";
import { feed, pointer, wad } from "../formats/update-xml/testing/documents.ts";
import { unitLabel } from "../model/unit.ts";
import { findings, inspect } from "./testing/inspect.ts";

describe("broken links", () => {
  it("are one finding for each target, at the first place that names it", async () => {
    const site = {
      "UPDATE.XML": feed(wad("a"), pointer("gone.xml"), pointer("gone.xml"), pointer("bad.xml")),
      "bad.xml": "<feed>\n<entry",
    };
    expect(await findings(site, "broken-pointer")).toMatchObject([
      { subject: "gone.xml", location: { line: 3 }, message: expect.stringContaining("2 places") },
      { subject: "bad.xml", location: { line: 5 }, message: expect.stringMatching(/\nbad\.xml:\d/) },
    ]);
  });

  it("include a page of a feed", async () => {
    const site = { "UPDATE.XML": feed('<link rel="next" href="page 2.xml"/>', wad("a")) };
    expect(await findings(site, "broken-pointer")).toMatchObject([{ subject: "page 2.xml" }]);
  });

  it.each([true, false])("include each child of a composite whose atomic is %s", async (atomic) => {
    const site = {
      "compositeContent.xml": composite(["gone", "good", "bad", "http://[", "http://]"], atomic),
      "good/content.xml": content(unit("a")),
      "bad/content.xml": "<repository>",
    };
    const inspection = await inspect(site);
    expect(inspection.units.map(unitLabel)).toEqual(["a/1.0.0"]);
    expect(inspection.findings.map(({ subject }) => subject).sort()).toEqual([
      "bad/",
      "gone/",
      "http://[",
      "http://]",
    ]);
    expect(inspection.warnings).toEqual([]);
  });

  it.each([{}, { "UPDATE.XML": "<feed" }, { "compositeContent.xml": "<repository" }])(
    "do not include the top document, which must be readable: %o",
    async (site) => {
      await expect(inspect(site)).rejects.toMatchObject({ name: "WadkitError" });
    },
  );
});

describe("a repository that only a hint leads to", () => {
  it("supplies dependencies, and is not judged", async () => {
    const inspection = await inspect({
      "UPDATE.XML": feed(wad("a", '<u:requires id="b" href="other/UPDATE.XML"/>')),
      "other/UPDATE.XML": feed(wad("b"), pointer("gone.xml")),
    });
    expect(inspection.units.map(unitLabel)).toEqual(["a/1.0.0"]);
    expect(inspection.dependencies.map(unitLabel)).toEqual(["b/1.0.0"]);
    expect(inspection.findings.map(({ rule, units }) => [rule, ...units])).toEqual([
      ["missing-field", "a/1.0.0"],
      ["missing-license", "a/1.0.0"],
    ]);
    expect(inspection.warnings).toMatchObject([{ code: "broken-hint", location: { line: 3 } }]);
  });
});

describe("a pointer's lists", () => {
  const faults = async (lists, index = "", more = "") => {
    const site = {
      "UPDATE.XML": feed(wad("top"), pointer("one.xml", lists, index)),
      "one.xml": feed(wad("a", '<u:exports package="p"/><u:replaces id="old"/>'), pointer("two/"), more),
      "two/content.xml": content(unit("b")),
    };
    return (await findings(site, "wrong-lists")).flatMap(({ message, units }) => [
      ...message.split("\n").slice(1),
      ...units,
    ]);
  };

  it("must name every id at any depth, and no other", async () => {
    expect(await faults("a b")).toEqual([]);
    expect(await faults("a c")).toEqual([
      "u:lists omits b, which clients will not find.",
      "u:lists names c, which it does not lead to.",
      "b/1.0.0",
    ]);
  });

  it("is held to its index only if it has one", async () => {
    const index = (names) =>
      `<u:index><u:provided namespace="java.package">${names}</u:provided><u:replaced>old</u:replaced></u:index>`;
    expect(await faults("a b", index("p"))).toEqual([]);
    expect(await faults("a b", index("p q"))).toEqual([
      "u:index names java.package q, which it does not lead to.",
    ]);
    expect(await faults("a b", "<u:index/>")).toEqual([
      "u:index omits java.package p and the replacement of old, which clients will not find.",
      "a/1.0.0",
    ]);
  });

  it("may name or omit what a cycle leads back to", async () => {
    expect(await faults("a b", "", pointer("UPDATE.XML"))).toEqual([]);
    expect(await faults("a b top", "", pointer("UPDATE.XML"))).toEqual([]);
  });

  it("is not blamed for an id that may be behind a broken link", async () => {
    expect(await faults("a b c", "", pointer("gone.xml"))).toEqual([]);
  });
});

it("gives hundreds of missing fields and licences one short finding each", async () => {
  const wads = Array.from({ length: 300 }, (_, i) => wad(`w${i}`));
  const inspection = await inspect({
    "UPDATE.XML": feed(...wads, wad("free", "", "<u:license>MIT</u:license>")),
  });
  expect(
    inspection.findings.map(({ rule, units, message }) => [rule, units.length, message.split("\n").length]),
  ).toEqual([
    ["missing-field", 301, 7],
    ["missing-license", 300, 2],
  ]);
});

it.each([
  ["swt.x86_64/3.2.1.v_1", "swt.x86_64_3.2.1.v_1.jar", false],
  ["a/3.17.0.qualifier", "a_3.17.0.jar", false],
  ["a/1.2.0", "a_1.2.jar", false],
  ["a.feature.jar/1.0.0", "a_1.0.0.jar", false],
  ["a/1.0.0", "download.jar", false],
  ["a/1.0.0", "scala-library_2.12-1.0.jar", false],
  ["a/1.0.0", "a_1.0.1.jar", true],
  ["a/1.0.0.v2", "a_1.0.0.v1.jar", true],
  ["a/1.0.0", "b_1.0.0.JAR", true],
  ["swt.x86/3.2.1", "swt.x86_64_3.2.1.jar", true],
])("holds %s against the name %s: misnamed is %s", async (label, name, isMisnamed) => {
  const site = { "UPDATE.XML": feed(wad(label, "", `<link rel="enclosure" href="${name}"/>`)) };
  expect((await findings(site, "misnamed-file")).map(({ subject }) => subject)).toEqual(
    isMisnamed ? [name] : [],
  );
});
