import fc from "fast-check";
import { expect, it } from "vitest";
import { runs, textFrom } from "../../../../../testing/fuzz.ts";
import { parseXml } from "./document.ts";

const pieces = [
  ...[
    "<b>",
    "</b>",
    "<c/>",
    "<constructor/>",
    "<c x='",
    "'/>",
    '"',
    "'",
    " ",
    "\n",
    "\r\n",
    "t",
    "é",
    "]]>",
    ">",
  ],
  ...[
    "<!--",
    "-->",
    "--",
    "<!-- a -- b -->",
    "<!-- <c/> -->",
    "<?",
    "?>",
    "<?p it's?>",
    '<?p "<c/> ?>',
    "<![CDATA[",
    "<![CDATA[<?&e;]]>",
  ],
  ...[
    "&amp;",
    "&e;",
    "&quoted;",
    "&nested;",
    "&nbsp;",
    "&",
    "&#10;",
    "&#13;",
    "&#x1F600;",
    "&#1;",
    "&#0;",
    "&#xD800;",
    "&#38;lt;",
  ],
];
const prologs = [
  '<?xml version="1.0" encoding="UTF-8"?>\n',
  "",
  `<!DOCTYPE a [<!-- <!ENTITY e "old"> --><!ENTITY e "new"><!ENTITY quoted "it's"><!ENTITY nested "&e;">]>`,
];

/** Lines are left out, since the scanner gives equal elements the line of the first. */
function shapeOf({ name, attributes, children }) {
  const content = children.map((child) => (typeof child === "string" ? child : `\0${shapeOf(child)}\0`));
  return JSON.stringify([name, [...attributes], content.join("")]);
}

const verdict = (text) =>
  parseXml(Buffer.from(text), "file:///a.xml").then(shapeOf, ({ code, message }) => `${code} ${message}`);

it("gives a document the same tree, or the same error, whatever its size", () =>
  fc.assert(
    fc.asyncProperty(fc.constantFrom(...prologs), textFrom(...pieces), async (prolog, body) => {
      const padded = (spaces) => `${prolog}<a${" ".repeat(spaces)}>${body}</a>`;
      expect(await verdict(padded(40_000))).toBe(await verdict(padded(0)));
    }),
    runs(1500),
  ));

it("takes no declaration from a comment, and hides nothing between two instructions", async () => {
  const root = await parseXml(
    `${prologs[2]}<a><?p it's?><b x='&quoted;'>&e;</b><?p it's?></a>`,
    "file:///a.xml",
  );
  expect(root.children).toMatchObject([
    { name: "b", attributes: new Map([["x", "it's"]]), children: ["new"] },
  ]);
});
