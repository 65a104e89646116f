import { readFileSync } from "node:fs";
import fc from "fast-check";
import { SaxesParser } from "saxes";
import { describe, expect, it } from "vitest";
import { damagedCopies, runs, valueOrRefusal } from "../../../../../../testing/fuzz.ts";
import { corpus, lacksCorpus } from "../../../../../../testing/outside.ts";
import { defaultLimits } from "../../../base/limits.ts";
import type { XmlImage } from "./image.ts";
import { scanXml } from "./scan.ts";

interface Tree {
  name: string;
  attributes: Record<string, string | undefined>;
  text: string;
  children: Tree[];
}

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
const scan = (...chunks: Uint8Array[]): Promise<XmlImage> =>
  scanXml(chunks, { url: "file:///a.xml", limits: defaultLimits });

function treeOf(image: XmlImage, element = image.root): Tree {
  const attributes = image.parts.names.map((name) => [name, image.attribute(element, name)]);
  return {
    name: image.name(element),
    attributes: Object.fromEntries(attributes.filter(([, value]) => value !== undefined)),
    text: image.text(element),
    children: image.children(element).map((child) => treeOf(image, child)),
  };
}

/** `undefined` if saxes refuses the document. */
function treeBySaxes(bytes: Uint8Array): Tree | undefined {
  const open: Tree[] = [{ name: "", attributes: {}, text: "", children: [] }];
  const parser = new SaxesParser({ defaultXMLVersion: "1.0", forceXMLVersion: true });
  const addText = (text: string): void => {
    open[0].text += text;
  };
  parser.on("opentag", ({ name, attributes }) =>
    open.unshift({ name, attributes: { ...attributes }, text: "", children: [] }),
  );
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    const [closed] = open.splice(0, 1);
    open[0].children.push({ ...closed, text: closed.text.trim() });
  });
  try {
    parser.write(new TextDecoder("utf-8", { fatal: true }).decode(bytes)).close();
    return open[0].children[0];
  } catch {
    return undefined;
  }
}

const sample = `<?xml version='1.0' standalone="yes"?>\r\n<?kind v='1'?><!-- a <b> ${"padding ".repeat(25)}-->
<root a='1.0.0' b = "x &amp; 'y'&#xA;\tz" é='ü😀'>\r one &lt;<!--c--> <![CDATA[<&]]]> two&#233;\r\n
  <item id='some.long.name'/><item id='some.long.name' /><n:item id="other"><leaf>]] ></leaf></n:item >
</root>\n<!-- end -->`;

it("reads what saxes reads, however the bytes are divided", async () => {
  const bytes = encode(sample);
  const expected = treeBySaxes(bytes);
  expect(expected?.children).toHaveLength(3);
  for (let at = 0; at < bytes.length; at++)
    expect(treeOf(await scan(bytes.subarray(0, at), bytes.subarray(at)))).toEqual(expected);
  expect(treeOf(await scan(...[...bytes].map((byte) => Uint8Array.of(byte))))).toEqual(expected);
});

it("accepts a damaged document only if saxes does, and with the same content", async () => {
  const byte = fc.oneof(fc.constantFrom(...encode("<>&;#x'\"=/?!-[] \n\r\t")), fc.nat(255));
  await fc.assert(
    fc.asyncProperty(damagedCopies(encode(sample), byte), async (copy) => {
      const image = await valueOrRefusal(() => scan(copy));
      // Spaces before the declaration are forgiven.
      const expected = treeBySaxes(
        copy.subarray(copy.findIndex((one) => !" \n\r\t".includes(String.fromCharCode(one)))),
      );
      // saxes lets a processing instruction's body follow its target with no space, which XML does not.
      if (!image && /<\?\w+\?[^>]/.test(new TextDecoder().decode(copy))) return;
      expect(image && treeOf(image)).toEqual(expected);
    }),
    runs(400, 20060921),
  );
});

it("stores equal elements once, with the line of the first", async () => {
  const image = await scan(encode("<a x='\n'>\r\n<!--\r-->\n<b k='v'/>\n<b  k=\"v\"></b></a>"));
  expect(image.children(image.root)).toEqual([0, 0]);
  expect(image.line(0)).toBe(5);
});

it.each([
  ["a byte-order mark", encode("\ufeff<a v='é'/>".padEnd(300))],
  ["UTF-16", Buffer.from("\ufeff<a v='é'/>".padEnd(300), "utf16le")],
  [
    "a declared code page",
    Buffer.from("<?xml version='1.0' encoding='ISO-8859-1'?><a v='é'/>".padEnd(300), "latin1"),
  ],
])("reads %s", async (_, bytes) => {
  expect(treeOf(await scan(bytes)).attributes).toEqual({ v: "é" });
});

it.each([
  ["<a>\n<b>\n</a>", "3: </a> does not close <b> of line 2"],
  ["<a>\n\n&nbsp;</a>", '3: "&nbsp;" is not an entity'],
  ["<a v='\n&#0;'/>", '2: "&#0;" is not a character'],
  ["<a v='1'\nv='2'/>", "2: the attribute v is given twice"],
  ["<a/>\n<a/>", "2: <a> is a second root"],
  ["<a>\n\u001b</a>", "2: XML does not allow the character U+001B"],
  ["<!DOCTYPE a [<!ENTITY e 'e'>]><a>&e;</a>", "1: an index may not have a DOCTYPE"],
  ["<a>".repeat(201), "1: elements are nested past the limit"],
])("refuses the malformed document %#", async (text, message) => {
  await expect(scan(encode(text))).rejects.toThrow(`/a.xml:${message}`);
});

it("reads a million references, and a comment of many steps", async () => {
  const image = await scan(encode(`<a><!--${"<b>".repeat(1e6)}-->${"&amp;".repeat(1e6)}</a>`));
  expect(image.text(image.root)).toBe("&".repeat(1e6));
});

describe.skipIf(lacksCorpus())("a real index", () => {
  it("is read as saxes reads it", async () => {
    const bytes = readFileSync(`${corpus}/p2/orbit/content.xml`);
    expect(treeOf(await scan(bytes))).toEqual(treeBySaxes(bytes));
  });
});
