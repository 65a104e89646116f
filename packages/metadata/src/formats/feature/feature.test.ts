import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { corpus, lacksCorpus } from "../../../../../testing/outside.ts";
import { formatFilter } from "../../model/filter.ts";
import { unitLabel } from "../../model/unit.ts";
import { needs, unitsOf } from "../jars/testing/contents.ts";

const feature = (body, attributes = "", files = {}) =>
  unitsOf({ "feature.xml": `<feature id="f" version="1.2" ${attributes}>\n${body}</feature>`, ...files });

describe("a feature", () => {
  it("becomes an awad of its plug-ins, its included features and its own files", async () => {
    const units = await feature(
      '<plugin id="a" version="1.0.0"/><plugin id="b" version="0.0.0" os="Linux, win32"/><includes id="g" version="2" optional="true"/>',
    );
    expect(units.map((unit) => `${unit.kind} ${unitLabel(unit)}`)).toEqual([
      "awad f.feature.group/1.2.0",
      "wad f.feature.jar/1.2.0",
    ]);
    expect(needs(units[0])).toEqual([
      "member a [1.0.0,1.0.0]",
      "member b if (|(osgi.os=linux)(osgi.os=win32))",
      "member g.feature.group [2.0.0,2.0.0] wanted",
      "member f.feature.jar [1.2.0,1.2.0] if (org.eclipse.update.install.features=true)",
    ]);
    expect(units[1].artifacts).toMatchObject([{ kind: "feature", key: "f/1.2.0", unpack: true }]);
  });

  it.each([
    ['version="1.2.3" match="perfect"', "[1.2.3,1.2.3]"],
    ['version="1.2.3" match="equivalent"', "[1.2.3,1.3.0)"],
    ['version="1.2.3" match="compatible"', "[1.2.3,2.0.0)"],
    ['version="1.2.3" match="greaterOrEqual"', "1.2.3"],
    ['version="[1,4]" match="versionRange"', "[1,4]"],
    ['version="1.2.3"', ""],
    ['version="0.0.0" match="perfect"', ""],
  ])("imports with %s", async (attributes, range) => {
    const [group] = await feature(`<requires><import plugin="a" ${attributes}/></requires>`);
    expect(group.requires[0]).toMatchObject({ name: "a", range: { text: range }, necessity: "mandatory" });
  });

  it("is filtered and described as it says", async () => {
    const files = { "feature.properties": "name=Tools\nterms=Be kind\nlink=https://l.test/k" };
    const [group] = await feature(
      '<license url="%link">\n  %terms\n</license>',
      'label="%name" ws="gtk"',
      files,
    );
    expect(formatFilter(group.filter)).toBe("(osgi.ws=gtk)");
    expect(group.details).toMatchObject({
      name: "Tools",
      licenses: [{ text: "Be kind", url: "https://l.test/k" }],
    });
  });

  it("that patches another replaces that one's plug-ins", async () => {
    const [group] = await feature(
      '<requires><import feature="g" version="1" patch="true"/></requires><plugin id="a" version="1.1"/>',
    );
    expect(needs(group)[0]).toBe("g.feature.group [1.0.0,1.0.0] lazy");
    expect(group.patch).toMatchObject({
      scope: [[{ name: "g.feature.group" }]],
      changes: [
        { from: { name: "a", range: { text: "" } }, to: { name: "a", range: { text: "[1.1.0,1.1.0]" } } },
      ],
    });
  });

  it.each([
    ['<plugin version="1"/>', "feature.xml:2: <plugin> has no id"],
    ['<plugin id="a" version="@VERSION@"/>', 'feature.xml:2: "@VERSION@" is not an OSGi version'],
    [
      '<requires><import plugin="a" version="1" match="near"/></requires>',
      'feature.xml:2: match="near" is not',
    ],
  ])("is refused for %s", async (body, message) => {
    await expect(feature(body)).rejects.toThrow(message);
  });
});

describe.skipIf(lacksCorpus())("the corpus's features", () => {
  it("are all read, but for the one that is not XML", async () => {
    const refused = [];
    for (const name of readdirSync(`${corpus}/features`)) {
      await unitsOf({ "feature.xml": readFileSync(`${corpus}/features/${name}`) }).catch((error) =>
        refused.push([name, error.reason]),
      );
    }
    expect(refused).toEqual([["11.feature.xml", expect.stringContaining("not well formed")]]);
  });
});
