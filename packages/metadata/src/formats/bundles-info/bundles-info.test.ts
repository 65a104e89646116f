import fc from "fast-check";
import { expect, it } from "vitest";
import { damagedCopies, runs, valueOrRefusal } from "../../../../../testing/fuzz.ts";
import { parseBundlesInfo } from "./bundles-info.ts";

const url = "file:///bundles.info";
const sample = Buffer.from(
  "\ufeff#encoding=UTF-8\r\n#version=1\r\n\r\na,1.0,plugins/a%2Cb.jar,-1, TRUE \r\nb,2.0.0.x,file:plugins\\b\\,4,false,extra",
);

it("reads new and old lines", () => {
  expect(parseBundlesInfo(sample, url)).toMatchObject([
    {
      id: "a",
      version: { text: "1.0.0" },
      location: "plugins/a,b.jar",
      startLevel: -1,
      started: true,
      origin: { line: 4 },
    },
    { id: "b", location: "file:plugins/b/", startLevel: 4, started: false },
  ]);
});

it.each([
  ["", "/bundles.info: the file is empty"],
  ["#version=2", ':1: this is version "2"'],
  ["#\na,1.0,a.jar,4", ":2: "],
  ["a,1.0,a.jar,4,fa", "is not NAME,VERSION"],
  ["a,1.x,a.jar,4,true", ':1: "1.x" is not an OSGi version'],
])("refuses %j", (text, message) => {
  expect(() => parseBundlesInfo(Buffer.from(text), url)).toThrow(message);
});

it("gives bundles or our own error for a damaged file", async () => {
  await fc.assert(
    fc.asyncProperty(damagedCopies(sample), async (copy) => {
      for (const { startLevel } of (await valueOrRefusal(() => parseBundlesInfo(copy, url))) ?? [])
        expect(startLevel).not.toBeNaN();
    }),
    runs(400, 20060921),
  );
});
