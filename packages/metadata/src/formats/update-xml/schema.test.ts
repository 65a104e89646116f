import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { validateXML } from "xmllint-wasm";
import { createRequirement } from "../../model/requirement.ts";
import { createUnit, unitLabel } from "../../model/unit.ts";
import { parseVersion } from "../../model/version.ts";
import { summariseUnits } from "./pointer-index.ts";
import { readUpdateXml } from "./read.ts";
import { arbitraryUnit } from "./testing/arbitrary-unit.ts";
import { vocabulary } from "./vocabulary.ts";
import { writeCwad, writeInstalledCwad, writeUnit } from "./write.ts";

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), "utf8");
const schema = read("../../../schema/update-1.rng");

async function complaints(...documents: string[]): Promise<string[]> {
  const xml = documents.map((contents, index) => ({ fileName: `${index}.xml`, contents }));
  const { valid, rawOutput } = await validateXML({ xml, schema, extension: "relaxng" });
  return valid ? [] : rawOutput.split("\n").filter((line) => !line.endsWith("validates"));
}

describe("the schema", () => {
  it("accepts all that we write", async () => {
    const units = fc.sample(arbitraryUnit, { seed: 1, numRuns: 60 });
    const pointers = [
      { url: "https://example.test/a/UPDATE.XML", channels: ["beta"], ...summariseUnits(units) },
    ];
    const roots = [{ unit: unitLabel(units[0]), optional: true }];
    const installed = writeInstalledCwad({ units, roots, platform: { "osgi.os": "linux", other: "" } });
    expect(await complaints(writeUnit(units[0]), writeCwad({ pointers }), installed)).toEqual([]);
  });

  it("accepts the specification's examples, as the reader does", async () => {
    const examples =
      read("../../../../../docs/format.md").match(/(?<=```xml\n)<(entry|feed) xmlns[^`]*/g) ?? [];
    expect(examples.length).toBeGreaterThan(1);
    expect(await complaints(...examples)).toEqual([]);
    for (const example of examples) {
      expect(await readUpdateXml(example, "https://example.test/")).toMatchObject({
        missing: [],
        warnings: [],
      });
    }
  });

  it.each([
    ["u:requires ", "u:require "],
    ['id="b"', 'id="b" optional="maybe"'],
    [/<title.*/, ""],
  ])("refuses %s changed to %j", async (from, to) => {
    const unit = createUnit({
      id: "a",
      version: parseVersion("1"),
      requires: [createRequirement({ name: "b" })],
    });
    expect((await complaints(writeUnit(unit).replace(from, to))).join()).toContain("fails to validate");
  });

  it("has the same elements of ours as the reader", () => {
    const declared = new Set(schema.match(/(?<=<element name=")u:[^"]+/g));
    expect(declared).toEqual(new Set([...vocabulary.keys()].filter((tag) => tag.startsWith("u:"))));
  });
});
