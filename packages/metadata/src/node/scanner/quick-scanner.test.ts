import { readFileSync } from "node:fs";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { damagedCopies, runs } from "../../../../../testing/fuzz.ts";
import { corpus, lacksCorpus } from "../../../../../testing/outside.ts";
import { defaultLimits } from "../../base/limits.ts";
import { everyConstruct } from "../../formats/p2/testing/site.ts";
import { scanQuickly, scanXml } from "../../syntax/xml/scanner/scan.ts";
import { quickScanner } from "./quick-scanner.ts";

/** What each scanner makes of some bytes, and whether the quick one saw them through. */
async function both(bytes, isDocument = false) {
  const options = { url: "file:///a.xml", limits: defaultLimits, isDocument };
  const outcome = (scanning) =>
    scanning.then(
      ({ parts }) =>
        JSON.stringify(parts, (_, it) =>
          ArrayBuffer.isView(it)
            ? Buffer.from(it.buffer, it.byteOffset, it.byteLength).toString("base64")
            : it,
        ),
      ({ message }) => `error: ${message}`,
    );
  let opened = 0;
  const open = () => {
    opened++;
    return [bytes];
  };
  const quick = await outcome(
    scanQuickly(open, bytes.length, {
      ...options,
      quickScanner: (...all) => quickScanner(...all) ?? expect.unreachable(),
    }),
  );
  return { isSame: quick === (await outcome(scanXml([bytes], options))), isQuick: opened === 1 };
}

const usual = `<?xml version='1.0' encoding='UTF-8'?>\r\n<?repository version='1.1'?>
<!-- a < b -->
<a x = "1" y='it&apos;s&#xA;&#233;' é="">\r
  <b k='v'/><b k='v' /><b k='a rather long value,
  on two lines'>text &amp; more <!-- aside --> 日本語 ]] 😀</b ><c></c>
</a>
`;

it.each([false, true])(
  "makes the ordinary scanner's image by itself, with spaces kept: %s",
  async (isDocument) => {
    for (const text of [usual, `<a>${"<b c='d'>e</b>".repeat(50_000)}</a>`])
      expect(await both(Buffer.from(text), isDocument)).toEqual({ isSame: true, isQuick: true });
  },
);

it.each([
  ["a CDATA section", "<a><![CDATA[<]]></a>"],
  ["a lone carriage return", "<a>\r<b/></a>"],
  ["a character split between two texts", `<a>${" ".repeat(300)}<b>\xc3</b><b>\xa9</b></a>`],
  ["a character that XML forbids", "<a>\xef\xbf\xbe</a>"],
  ["a reference to none", "<a>&#0;</a>"],
  ["a reference that overflows", "<a>&#4294967361;</a>"],
  ["an attribute given twice", "<a b='1' b='2'/>"],
  ["a web page", "<html></html>"],
  ["a late declaration", "<a/><?xml version='1.0'?>"],
  [
    "more names than it has room for",
    `<a>${Array.from({ length: 5000 }, (_, i) => `<n${i}/>`).join("")}</a>`,
  ],
  ["a text larger than its window", `<a>${"x".repeat(2 ** 23)}</a>`],
])("leaves %s to the ordinary scanner", async (_, text) => {
  expect(await both(Buffer.from(text, "latin1"))).toEqual({ isSame: true, isQuick: false });
});

it("never gives another image or another error, however a document is damaged", async () => {
  const pieces = fc.constantFrom(
    ..."< > </ /> <!-- --> <? ?> ' \" = & ; &#x41; ]]> \r \n \t é - <b> </b> xml".split(" "),
    " ",
  );
  const spliced = fc
    .tuple(fc.nat(usual.length), fc.nat(3), fc.array(pieces, { maxLength: 3 }))
    .map(([at, cut, added]) => Buffer.from(usual.slice(0, at) + added.join("") + usual.slice(at + cut)));
  const damaged = fc.oneof(
    spliced,
    spliced,
    damagedCopies(Buffer.from(usual)),
    damagedCopies(Buffer.from(everyConstruct)),
  );
  let quickOnes = 0;
  await fc.assert(
    fc.asyncProperty(damaged, fc.boolean(), async (bytes, isDocument) => {
      const { isSame, isQuick } = await both(bytes, isDocument);
      quickOnes += Number(isQuick);
      return isSame;
    }),
    runs(3000, 20261221),
  );
  expect(quickOnes).toBeGreaterThan(100);
});

describe.skipIf(lacksCorpus())("on a real release", () => {
  it.each(["content", "artifacts"])("scans %s.xml by itself", async (name) => {
    const bytes = unzipSync(readFileSync(`${corpus}/p2/4.40/${name}.jar`))[`${name}.xml`];
    expect(await both(bytes)).toEqual({ isSame: true, isQuick: true });
  });
});
