import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runs } from "../../../../../testing/fuzz.ts";
import { parseFilter } from "../../model/filter.ts";
import { parseRange } from "../../model/range.ts";
import { createRequirement } from "../../model/requirement.ts";
import { copyUnit, createUnit, type Unit, unitLabel } from "../../model/unit.ts";
import { parseVersion } from "../../model/version.ts";
import { summariseUnits } from "./pointer-index.ts";
import { readInstalledCwad, readUnit, readUpdateXml } from "./read.ts";
import { arbitraryUnit } from "./testing/arbitrary-unit.ts";
import { writeCwad, writeInstalledCwad, writeUnit } from "./write.ts";

const url = "https://example.test/site/UPDATE.XML";
const placeless = (unit: Unit): Unit => copyUnit(unit, { origin: undefined });
const app = createUnit({ id: "app", version: parseVersion("1.0") });

describe("writing and then reading", () => {
  it("loses nothing of a unit", async () => {
    const property = fc.asyncProperty(
      arbitraryUnit,
      fc.constantFrom(url, undefined),
      async (unit, relativeTo) => {
        expect(placeless(await readUnit(writeUnit(unit, { relativeTo }), url))).toEqual(unit);
      },
    );
    await fc.assert(property, runs(500));
  });

  it("loses nothing of a cwad, which lacks nothing that Atom demands", async () => {
    const property = fc.asyncProperty(fc.array(arbitraryUnit, { maxLength: 3 }), async (units) => {
      const pointer = {
        url: "https://example.test/site/sub/UPDATE.XML",
        channels: ["beta"],
        ...summariseUnits(units),
      };
      const read = await readUpdateXml(
        writeCwad({ author: "Feed", units, pointers: [pointer] }, { relativeTo: url }),
        url,
      );
      expect(read.units.map(placeless)).toEqual(units);
      expect(read).toMatchObject({ pointers: [pointer], missing: [], warnings: [] });
    });
    await fc.assert(property, runs(100, 2));
  });

  it.each([
    {},
    { roots: [] },
    {
      roots: [{ unit: unitLabel(app), optional: true }],
      platform: { "osgi.os": "linux", "osgi.nl": "EN", x: "" },
    },
  ])("keeps an installation's record %j", async (record) => {
    const { units, ...read } = await readInstalledCwad(writeInstalledCwad({ units: [app], ...record }), url);
    expect(units.map(placeless)).toEqual([app]);
    expect(read).toStrictEqual(record);
  });
});

describe("writeUnit", () => {
  it("uses the plain attributes wherever they can say it", () => {
    const requirement = createRequirement({
      name: "app.gtk",
      range: parseRange("[1,2)"),
      filter: parseFilter("(& (osgi.ws=gtk) (|(osgi.os=linux)(osgi.os=aix)))"),
      necessity: "offered",
    });
    expect(writeUnit(copyUnit(app, { requires: [requirement] }))).toContain(
      '<u:requires id="app.gtk" version="[1,2)" ws="gtk" os="linux,aix" optional="true"/>',
    );
  });

  it("writes relative links where asked, and never credentials", () => {
    const artifacts = [
      { kind: "bundle", url: "https://me:secret@example.test/plugins/a.jar", unpack: false } as const,
    ];
    const unit = copyUnit(app, { artifacts });
    expect(writeUnit(unit, { relativeTo: url })).toContain('<link rel="enclosure" href="../plugins/a.jar"/>');
    expect(writeUnit(unit)).toContain('href="https://example.test/plugins/a.jar"');
  });
});
