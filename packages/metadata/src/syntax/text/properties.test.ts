import fc from "fast-check";
import { expect, it } from "vitest";
import { runs, valueOrRefusal } from "../../../../../testing/fuzz.ts";
import { parseProperties, readProperties } from "./properties.ts";

const url = "file:///a.properties";

it.each([
  ["a=b", "a", "b"],
  ["  a : b ", "a", "b "],
  ["a b=c", "a", "b=c"],
  ["a", "a", ""],
  ["a==b", "a", "=b"],
  ["a\\ b\\:c=file\\:x\\\\", "a b:c", "file:x\\"],
  ["a=\\u00e9\\n\\q", "a", "é\nq"],
  ["a=one,\\\r\n   #two\\", "a", "one,#two"],
])("reads %j as Java does", (text, key, value) => {
  expect(parseProperties(text, url)).toEqual([
    { key, value, line: 1, lastLine: 1 + (text.match(/(?<!\\)\\$/gm)?.length ?? 0) },
  ]);
});

it("counts lines past comments and continuations, and lets the last value win", () => {
  const text = "# one \\\na=1\\\n 2\r! four\r\n\na=3";
  expect(parseProperties(text, url).map(({ line }) => line)).toEqual([2, 6]);
  expect(readProperties(text, url).get("a")).toBe("3");
});

it("reads a key of any length", () => {
  expect(parseProperties("a".repeat(2e7), url)[0].key).toHaveLength(2e7);
});

it("names the line of a broken escape", () => {
  expect(() => parseProperties("\npath=C:\\users", url)).toThrow(/^\/a.properties:2: .*not an escape/);
});

it("gives entries or our own error for any text", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."\\u0a=: #\n\r") });
  await fc.assert(
    fc.asyncProperty(text, async (written) => {
      const entries = await valueOrRefusal(() => parseProperties(written, url));
      expect(entries !== undefined || written.includes("u")).toBe(true);
    }),
    runs(400, 20060921),
  );
});
