import { describe, expect, it } from "vitest";
import { manifestBytes } from "../../../../../testing/bundle-jar.ts";
import { parseManifest } from "./manifest.ts";

function read(source, warnings = []) {
  const { headers } = parseManifest(Buffer.from(source), "file:///M", (warning) => warnings.push(warning));
  return Object.fromEntries([...headers].map(([name, { value }]) => [name, value]));
}

describe("a manifest", () => {
  it("is unfolded before it is decoded, so a character may span two lines", () => {
    const name = "é".repeat(100);
    expect(read(manifestBytes({ "Bundle-Name": name }))["bundle-name"]).toBe(name);
  });

  const text = "Name-A: café, \n one\nname-b:two \n\nName: section\n";
  it.each([
    ["LF", text],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["CR", text.replaceAll("\n", "\r")],
    ["a byte-order mark", `\ufeff${text}`],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252", Buffer.from(text, "latin1")],
    ["an empty first line", `\n${text}`],
  ])("gives its main section when saved with %s", (_, source) => {
    expect(read(source)).toEqual({ "name-a": "café, one", "name-b": "two" });
  });

  it("takes the last of two headers with one name", () => {
    expect(read("A: 1\na: 2\n")).toEqual({ a: "2" });
  });

  it("keeps a last line that has no line end, and warns that Java would not", () => {
    const warnings = [];
    expect(read("A: 1\nB: 2", warnings)).toEqual({ a: "1", b: "2" });
    expect(warnings).toMatchObject([{ code: "unterminated-manifest", location: { line: 2 } }]);
  });

  it("names the line of text that is no header", () => {
    expect(() => read("A: 1,\n 2,\nthree\n")).toThrow('/M:3: "three" is no header');
  });
});
