import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runs, textFrom, valueOrRefusal } from "../../../../testing/fuzz.ts";
import { exactly, exactVersion, inRange, parseRange, rangesOverlap } from "./range.ts";
import { parseVersion, type Version } from "./version.ts";

const osgi = ["1.0.0", "1.0.0.a", "1.2.0", "1.3.0", "2.0.0"].map((text) => parseVersion(text));
const semver = ["1.0.0-rc", "1.2.0", "1.3.0", "2.0.0"].map((text) => parseVersion(text, "semver"));

function admitted(versions: readonly Version[], range: string): string {
  return versions
    .filter((version) => inRange(version, parseRange(range)))
    .map(({ text }) => text)
    .join(" ");
}

describe("a range", () => {
  it.each([
    ["", "1.0.0 1.0.0.a 1.2.0 1.3.0 2.0.0"],
    ["1.2", "1.2.0 1.3.0 2.0.0"],
    [" [ 1.2 , 2 ) ", "1.2.0 1.3.0"],
    ["(1,1.2]", "1.0.0.a 1.2.0"],
    ["[1,1]", "1.0.0"],
    ["[2,1]", ""],
    ["^1.2", ""],
  ])("%j admits the OSGi versions %j", (range, expected) => expect(admitted(osgi, range)).toBe(expected));

  it.each([
    ["", "1.0.0-rc 1.2.0 1.3.0 2.0.0"],
    ["1.2", "1.2.0"],
    ["^1.2", "1.2.0 1.3.0"],
    ["[1.0.0-rc,1.3)", "1.0.0-rc 1.2.0"],
  ])("%j admits the semver versions %j", (range, expected) => expect(admitted(semver, range)).toBe(expected));

  it.each(["[1.0]", "[1,2", "[1,)", "[1,2,3]", "1,2", "[", "one"])("refuses %j", (text) => {
    expect(() => parseRange(text)).toThrow("is not a version range");
  });

  it("can hold exactly one version, in either scheme", () => {
    for (const version of [...osgi, ...semver])
      expect(exactVersion(parseRange(exactly(version).text))?.text).toBe(version.text);
    expect(exactVersion(parseRange("[1,1)"))).toBeUndefined();
  });

  it("overlaps another exactly when some version is in both", () => {
    const bound = fc.nat(3);
    const range = fc
      .tuple(fc.constantFrom("[", "("), bound, fc.constant(","), bound, fc.constantFrom("]", ")"))
      .map((parts) => parseRange(parts.join("")));
    const versions = [0, 1, 2, 3].flatMap((major) => [parseVersion(`${major}`), parseVersion(`${major}.5`)]);
    const property = fc.property(range, range, (a, b) => {
      expect(rangesOverlap(a, b)).toBe(
        versions.some((version) => inRange(version, a) && inRange(version, b)),
      );
    });
    fc.assert(property, runs(1000));
  });

  it("is refused with our own error, or reads back the same and can be tested", () => {
    const property = fc.property(
      textFrom("[", "(", "]", ")", ",", "1", "1.2.3", ".", "-", " ", "^", "x", "||", ">="),
      (text) => {
        const range = valueOrRefusal(() => parseRange(text));
        if (!range) return;
        expect(parseRange(range.text)).toEqual(range);
        for (const version of [...osgi, ...semver]) expect(inRange(version, range)).toBeTypeOf("boolean");
      },
    );
    fc.assert(property, runs(3000));
  });
});
