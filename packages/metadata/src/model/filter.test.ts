import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runs, textFrom, valueOrRefusal } from "../../../../testing/fuzz.ts";
import { formatFilter, parseFilter } from "./filter.ts";
import { type AttributeValue, matchesFilter } from "./filter-match.ts";
import { parseVersion } from "./version.ts";

const values = new Map<string, AttributeValue>([
  ["os", "Mac OS"],
  ["star", "a*b"],
  ["size", 10],
  ["version", parseVersion("1.10")],
  ["list", ["a", "c"]],
]);
const holds = (text: string): boolean => matchesFilter(parseFilter(text), (key) => values.get(key));

describe("a filter", () => {
  it.each([
    " ( & ( os =Mac OS) (!(absent=x)) ) ",
    "(|(os=x)(os~=macos))",
    "(os=M*c*S)",
    "(size=*)",
    "(star=a\\*b)",
    "(size>=9)",
    "(version>=1.9)",
    "(version=1.10.0)",
    "(list=c)",
    "(|)",
  ])("%s holds", (text) => expect(holds(text)).toBe(true));

  it.each([
    "(os=mac os)",
    "(os= Mac OS)",
    "(os=Mac*c OS)",
    "(absent=*)",
    "(absent<=x)",
    "(size=ten)",
    "(size>=)",
    "(version<=1.9)",
    "(version>=x)",
    "(list>=d)",
  ])("%s does not hold", (text) => expect(holds(text)).toBe(false));

  it.each([
    ["a=b", '"(" at character 1'],
    ["(a=b", '")" at its end'],
    ["(a<b)", "=, ~=, >= or <="],
    ["(=b)", "a name"],
    ["(a=b)(c=d)", "nothing more"],
    ["(!(a=b)(c=d))", '")" at character 8'],
  ])("%s is refused", (text, expected) => expect(() => parseFilter(text)).toThrow(`expected ${expected}`));

  it("reads escapes as Equinox does or, when asked, as p2 does", () => {
    expect(parseFilter("(a=\\2a)")).toMatchObject({ value: "2a" });
    expect(parseFilter("(a=\\2a)", { hexEscapes: true })).toMatchObject({ value: "*" });
  });

  it("is refused past the limit, however deep", () => {
    expect(() => parseFilter("(!".repeat(1_000_000))).toThrow(expect.objectContaining({ code: "limit" }));
  });

  it("is refused with our own error, or is written so that it reads back the same", () => {
    const soup = textFrom(
      "(",
      ")",
      "(a=b)",
      "&",
      "|",
      "!",
      "a",
      "=",
      ">=",
      "~=",
      "*",
      "\\",
      " ",
      "\u00a0",
      "2a",
    );
    const property = fc.property(soup, (text) => {
      const filter = valueOrRefusal(() => parseFilter(`(${text})`));
      if (filter) expect(parseFilter(formatFilter(filter))).toEqual(filter);
    });
    fc.assert(property, runs(10_000));
  });
});
