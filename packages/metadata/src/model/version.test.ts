import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runs, textFrom, valueOrRefusal } from "../../../../testing/fuzz.ts";
import { compareVersions, parseVersion } from "./version.ts";

describe("parseVersion", () => {
  it.each([
    ["1", "1.0.0"],
    [" 01.010 ", "1.10.0"],
    ["", "0.0.0"],
    ["1.2.3.v_A-1", "1.2.3.v_A-1"],
    ["2147483647", "2147483647.0.0"],
  ])("reads %j as %s", (text, canonical) => expect(parseVersion(text).text).toBe(canonical));

  it.each(["1.", "1.2.3.", "1.x", "-1", "1.2.3.a.b", "1.2.3-rc", "1.2.3.é", "2147483648", "1 .2"])(
    "refuses %j",
    (text) => {
      expect(() => parseVersion(text)).toThrow("is not an OSGi version");
    },
  );

  it("reads semver only when asked", () => {
    expect(parseVersion("1.2.3-rc.1+b5", "semver")).toMatchObject({
      text: "1.2.3-rc.1+b5",
      qualifier: "rc.1",
    });
    expect(() => parseVersion("1.2", "semver")).toThrow("is not a semver version");
  });

  it("ends in its own error, or in a version whose text reads back the same", () => {
    const text = textFrom("0", "1", "99999999999", ".", ".", "1.2.3", "-", "+", "a", " ", "v");
    const property = fc.property(text, fc.constantFrom("osgi", "semver"), (written, scheme) => {
      const version = valueOrRefusal(() => parseVersion(written, scheme));
      if (version) expect(parseVersion(version.text, scheme)).toEqual(version);
    });
    fc.assert(property, runs(3000));
  });
});

describe("compareVersions", () => {
  it("orders numbers by value, OSGi qualifiers by code unit, and prereleases first", () => {
    const ascending = [
      ...["1.0.0-2", "1.0.0-10", "1.0.0-rc.9", "1.0.0-rc.10"].map((text) => parseVersion(text, "semver")),
      ...["1", "1.0.0.RC1", "1.0.0.v10", "1.0.0.v9", "1.0.1", "1.9", "1.10", "2"].map((text) =>
        parseVersion(text),
      ),
    ];
    const signs = ascending.map((a) => ascending.map((b) => Math.sign(compareVersions(a, b))));
    expect(signs).toEqual(ascending.map((_, i) => ascending.map((_, j) => Math.sign(i - j))));
  });

  it("takes no account of the scheme or the build", () => {
    expect(compareVersions(parseVersion("1.2"), parseVersion("1.2.0+b", "semver"))).toBe(0);
  });
});
