// biome-ignore-all lint/suspicious/noTemplateCurlyInString: instructions write their variables this way.

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runs } from "../../../../../testing/fuzz.ts";
import { WadkitError } from "../../base/error.ts";
import { expandVariables, formatStatement, parseInstruction } from "./statement.ts";

describe("instructions", () => {
  it("split at semicolons, commas and the first colon, whatever the spacing", () => {
    expect(parseInstruction({ actions: "\n a ( x : http://h/(1) ,\r\n y: ) ;; b();\n " })).toEqual([
      { action: "a", parameters: { x: "http://h/(1)", y: "" } },
      { action: "b", parameters: {} },
    ]);
  });

  it("qualify the actions that they import", () => {
    const statements = parseInstruction({ actions: "go();ago()", imports: "com.x.go;version=[1.0,2.0)" });
    expect(statements.map(({ action }) => action)).toEqual(["com.x.go", "ago"]);
  });

  it.each([
    ["markStarted", "is not an action"],
    ["a(x:1", "is not an action"],
    ["a(x:1) b(y:2)", "needs a semicolon"],
    ["a(x:1,2)", 'has "2" where NAME:VALUE belongs'],
  ])("refuse %s", (actions, fault) => {
    expect(() => parseInstruction({ actions })).toThrow(fault);
  });

  it("expand variables and character codes once", () => {
    const text = "${a}|${none}|${constructor}|${#44}|${#36}{a}|${#70000}|${open";
    expect(expandVariables(text, { a: "${a}!" })).toBe("${a}!|||,|${a}||${open");
  });

  it("carry any value through being written and read", () => {
    const property = fc.property(fc.string({ unit: fc.constantFrom(..."a,;:$#{}() \n4") }), (value) => {
      const [{ parameters }] = parseInstruction({
        actions: formatStatement({ action: "a", parameters: { value } }),
      });
      expect(expandVariables(parameters.value, {})).toBe(value);
    });
    fc.assert(property, runs(1000));
  });

  it("end only in a value or our own error", () => {
    const piece = fc.constantFrom(
      "a",
      "a(",
      ")",
      ";",
      ",",
      ":",
      "${",
      "}",
      "#",
      " ",
      "\n",
      "__proto__",
      "\0",
    );
    const property = fc.property(fc.string({ unit: piece, maxLength: 30 }), (actions) => {
      try {
        for (const { parameters } of parseInstruction({ actions, imports: actions })) {
          for (const value of Object.values(parameters))
            expect(expandVariables(value, {})).toBeTypeOf("string");
        }
      } catch (error) {
        expect(error).toBeInstanceOf(WadkitError);
      }
    });
    fc.assert(property, runs(1000));
  });
});
