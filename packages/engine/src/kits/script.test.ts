import { WadkitError } from "@wadkit/metadata";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runs } from "../../../../testing/fuzz.ts";
import { parseKitScript } from "./script.ts";
import { parseKitList } from "./static-list.ts";

const url = "file:///kit.txt";
const script =
  '#Kit-Name: Café\n# a comment\nset a.b = c d\n#Bundle-Name: One\n#Bundle-Version: 1.2\ninstall -s "my one.jar"\ni two.jar # why\n';
const list =
  "<name>Café & bar</name><script>/one/install.txt</script>\n<name>Two</name><script>a&amp;b.txt</script>\n";

const savings = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "stray spaces": (text) => text.replace(/^|$/gm, " \t"),
};

function fuzz(parse, start, pieces) {
  const property = fc.property(
    fc.string({ unit: fc.constantFrom(...pieces, " ", "\n", "x", "\0"), maxLength: 30 }),
    (text) => {
      try {
        expect(parse(start + text, url)).toBeTypeOf("object");
      } catch (error) {
        expect(error).toBeInstanceOf(WadkitError);
        expect(error.location.line).toBeGreaterThan(0);
      }
    },
  );
  fc.assert(property, runs(1000));
}

describe("a kit's script", () => {
  it("gives its commands in order, each with the tokens before it", () => {
    expect(parseKitScript(script, url)).toMatchObject({
      name: "Café",
      commands: [
        { kind: "set", name: "a.b", value: "c d", line: 3 },
        {
          kind: "install",
          location: "my one.jar",
          start: true,
          declared: { name: "One", version: { text: "1.2.0" } },
          line: 6,
        },
        {
          kind: "install",
          location: "two.jar",
          start: false,
          declared: expect.toSatisfy((declared) => !declared.name),
          line: 7,
        },
      ],
    });
  });

  it.each(Object.keys(savings))("reads the same with %s, as does a list", (name) => {
    expect(parseKitScript(savings[name](script), url)).toEqual(parseKitScript(script, url));
    expect(parseKitList(savings[name](list), url)).toEqual(parseKitList(list, url));
  });

  it.each([
    ["", ":1: a kit's script must start with #Kit-Name:"],
    ["i a.jar\n#Kit-Name: K", ":1: a kit's script must start with #Kit-Name:"],
    ["#Kit-Name: K", ":1: the script has no commands"],
    ["#Kit-Name: K\nstart 4", ':2: "start" is not a command'],
    ["#Kit-Name: K\n\ni -x a.jar", ':3: "-x" is not an option'],
    ["#Kit-Name: K\ni -s", ":2: install needs the location"],
    ['#Kit-Name: K\ni "a b.jar', ":2: the quotation marks"],
    ["#Kit-Name: K\nset a", ":2: set needs NAME=VALUE"],
    ["#Kit-Name: K\n#Bundle-Version: one\ni a.jar", ':2: "one" is not an OSGi version'],
  ])("is refused with its line: %j", (text, fault) => {
    expect(() => parseKitScript(text, url)).toThrow(fault);
  });

  it("ends only in a value or our own error", () => {
    fuzz(parseKitScript, "#Kit-Name: K\n", [
      "i ",
      "set ",
      "-s",
      "-",
      '"',
      "“",
      "=",
      "#",
      "#Bundle-Version:",
      "#Kit-Name:",
      "1.",
    ]);
  });
});

describe("a static list", () => {
  it("gives each kit's name and script, with or without XML around them", () => {
    const kits = [
      { name: "Café & bar", script: "/one/install.txt" },
      { name: "Two", script: "a&b.txt" },
    ];
    expect(parseKitList(list, url)).toEqual(kits);
    expect(
      parseKitList(`<?xml version="1.0"?>\n<kits><!-- <name>No</name> -->\n${list}</kits>`, url),
    ).toEqual(kits);
  });

  it.each([
    ["", ":1: the list names no kits"],
    ["<html>Sign in</html>", ':1: "<html>Sign in</html>" is not <name>'],
    [`${list}<name>Three</name>\n${list}`, ":3: this kit has no <script>"],
    [list.slice(0, -9), ':2: "<script>a&amp;b.txt<" is not'],
  ])("is refused with its line: %j", (text, fault) => {
    expect(() => parseKitList(text, url)).toThrow(fault);
  });

  it("ends only in a value or our own error", () => {
    fuzz(parseKitList, "", ["<name>", "</name>", "<script>", "</script>", "<!--", "-->", "&amp;", "<", "#"]);
  });
});
