import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runs } from "../../../../../testing/fuzz.ts";
import { WadkitError } from "../../base/error.ts";
import { defaultLimits } from "../../base/limits.ts";
import { childElements, parseXml, textOf } from "./document.ts";
import { formatXml } from "./document-writer.ts";
import type { XmlElement } from "./element.ts";

const url = "file:///a.xml";

describe("parseXml", () => {
  it("resolves prefixes, counts lines and leaves values as text", async () => {
    const root = await parseXml(
      `\n<?xml version="1.0"\r\n?><!-- it's -->\r<a xmlns="urn:a" xmlns:p="urn:p">\r\n<p:b v="1.10" p:w="x&#xA;y\nz"/>
       <c xmlns="">1.10 &amp;lt;<![CDATA[&amp;]]></c></a>`,
      url,
    );
    const [b, c] = childElements(root);
    expect([root, b, c].map(({ namespace, name, line }) => [namespace, name, line])).toEqual([
      ["urn:a", "a", 4],
      ["urn:p", "b", 5],
      ["", "c", 7],
    ]);
    expect(Object.fromEntries(b.attributes)).toEqual({ v: "1.10", "{urn:p}w": "x\ny z" });
    expect(textOf(c)).toBe("1.10 &lt;&amp;");
  });

  it.each([
    [" \n", ":1: the document is empty"],
    ["<a>\n<b>\n<c x='1", ":3: the document ends before"],
    ["<a>\n<b/>\n</a", ":3: the document ends before"],
    ['<?xml version="1.0"?>', ":1: the document ends before"],
    ["<!DOCTYPE html><html><input name=user>", "HTML page"],
    ['{"error":1}', "this is not XML"],
    ["<a>\n<b></c></a>", ":2: the XML is not well formed"],
    ["<a/>\n<b/>", ":2: the XML is not well formed"],
    ["<a>\n<p:b/></a>", ':2: the prefix of "p:b" is not declared'],
    ["<a>&nbsp;</a>", '"&nbsp;" is not an entity'],
    ['<a href="?a=1&b=2"/>', 'must be written "&amp;"'],
    ["<a>&#0;</a>", "is not a character"],
    ['<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>', "never expanded"],
    ['<!DOCTYPE a [<!ENTITY e "x"><!ENTITY f "&e;&e;">]><a>&f;</a>', "never expanded"],
  ])("refuses %j", async (text, message) => {
    await expect(parseXml(text, url)).rejects.toThrow(message);
  });

  it("expands entities of plain text, up to a bound", async () => {
    const declaring = (value: string, uses: number): string =>
      `<!DOCTYPE a [<!ENTITY e "${value}">]><a>${"&e;".repeat(uses)}</a>`;
    expect(textOf(await parseXml(declaring("1.2>", 2), url))).toBe("1.2>1.2>");
    await expect(parseXml(declaring("x".repeat(9000), 9000), url)).rejects.toMatchObject({ code: "limit" });
  });

  it("allows nesting up to the limit and no further", async () => {
    const nested = (depth: number): string => "<a>".repeat(depth) + "</a>".repeat(depth);
    const limits = { ...defaultLimits, xmlDepth: 5 };
    await expect(parseXml(nested(5), url, limits)).resolves.toMatchObject({ name: "a" });
    for (const depth of [6, 5000])
      await expect(parseXml(nested(depth), url, limits)).rejects.toThrow("xmlDepth");
  });

  it("ends in a tree or its own error, whatever the text", async () => {
    const pieces = [
      "<a",
      "<a>",
      "</a>",
      "<p:b",
      "/>",
      ">",
      " x=",
      '"',
      "'",
      "&",
      "amp;",
      "#x41;",
      "<!--",
      "-->",
      "\n",
    ];
    const rarer = [
      "<![CDATA[",
      "]]>",
      "<?",
      "?>",
      "<!DOCTYPE a",
      "[",
      "]",
      " xmlns:p='u'",
      "<__proto__/>",
      "<toString/>",
    ];
    const soup = fc.array(fc.constantFrom(...pieces, ...rarer)).map((parts) => parts.join(""));
    const property = fc.asyncProperty(soup, fc.boolean(), async (text, wrap) => {
      await parseXml(wrap ? `<a>${text}</a>` : text, url).catch((error) =>
        expect(error).toBeInstanceOf(WadkitError),
      );
    });
    await fc.assert(property, runs(3000));
  });
});

describe("a large document", () => {
  const padding = `<!--${" ".repeat(2 ** 17)}-->`;

  it("gives the same tree as a small one", async () => {
    const content = fc.constantFrom(
      " ",
      "\r\n",
      "é &amp;&#xA;",
      "<![CDATA[<&amp;]]>",
      "<!-- c -->",
      "<b> </b>",
      "<p:c p:k=' a\tb&#9;'/>",
      "<b xmlns='urn:b' xmlns:p='urn:q'><p:c/></b>",
      "<p:c/>",
    );
    const shape = (element: XmlElement): unknown => [
      element.namespace,
      element.name,
      [...element.attributes],
      textOf(element),
      childElements(element).map(shape),
    ];
    const property = fc.asyncProperty(fc.array(content), async (parts) => {
      const text = `\n<?xml version="1.0"?><!DOCTYPE a><a xmlns:p="urn:p">${parts.join("")}</a>`;
      expect(shape(await parseXml(text + padding, url))).toEqual(shape(await parseXml(text, url)));
    });
    await fc.assert(property, runs(100));
  });

  it("keeps its lines and text when it is scanned straight from bytes", async () => {
    const text = formatXml({ name: "a", content: [{ name: "b", content: " é\r" }] }) + padding;
    const [b] = childElements(await parseXml(new TextEncoder().encode(text), url));
    expect([b.line, textOf(b)]).toEqual([3, " é\r"]);
  });

  it("is refused at its line if it is cut short", async () => {
    await expect(parseXml(`\n<a>${padding}\n<b>`, url)).rejects.toMatchObject({
      code: "malformed",
      location: { line: 3 },
    });
  });
});

describe("formatXml", () => {
  it("writes values that read back the same", async () => {
    const value = fc.string({ unit: fc.constantFrom(..."&<>\"' \t\r\n]a#;é😀\u0085") });
    const property = fc.asyncProperty(value, async (text) => {
      const root = await parseXml(formatXml({ name: "a", attributes: { v: text }, content: text }), url);
      expect([root.attributes.get("v"), textOf(root)]).toEqual([text, text]);
    });
    await fc.assert(property, runs(300));
  });

  it("replaces what XML cannot hold", () => {
    expect(formatXml({ name: "a", content: "\u001b\ud800" })).toContain("<a>\ufffd\ufffd</a>");
  });
});
