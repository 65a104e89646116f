import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runs } from "../../../../../testing/fuzz.ts";
import { WadkitError } from "../../base/error.ts";
import { formatFilter } from "../../model/filter.ts";
import { inRange } from "../../model/range.ts";
import type { Unit } from "../../model/unit.ts";
import { parseVersion } from "../../model/version.ts";
import { readDate } from "./dates.ts";
import { readInstalledCwad, readUnit, readUpdateXml } from "./read.ts";
import { arbitraryUnit } from "./testing/arbitrary-unit.ts";
import { channel, feed, pointer, wad } from "./testing/documents.ts";
import { writeUnit } from "./write.ts";

const url = "https://example.test/site/UPDATE.XML";
const first = async (...parts: string[]): Promise<Unit> =>
  (await readUpdateXml(feed(...parts), url)).units[0];

describe("reading a unit", () => {
  it("reads every field, under any prefixes", async () => {
    const unit = await readUnit(
      `<a:entry xmlns:a="http://www.w3.org/2005/Atom" xmlns:w="urn:wadkit:update:1" xmlns:x="urn:other">
        <a:title> Widgets </a:title><a:updated>2006-09-21T02:00:00+02:00</a:updated>
        <a:author><a:name>Acme</a:name></a:author><a:rights>Ours</a:rights><a:summary>Draws</a:summary>
        <a:category scheme="urn:wadkit:channel" term="stable"/><x:extra><x:more/></x:extra>
        <a:link rel="self" href="w.UPDATE.XML"/><a:link rel="current" href="../UPDATE.XML"/>
        <a:link rel="license" href="epl.html"/><w:release-notes href="notes.html">Faster</w:release-notes>
        <a:link rel="enclosure" xml:base="jars/" href="w 1.jar" length="12" w:sha256="${"AB".repeat(32)}"/>
        <a:content type="application/xml">
          <w:wad id=" widgets " version="1.10" unpack="TRUE" os="Linux, win32" x:note="">
            <w:requires id="help" optional="true" href="/help/"/>
          </w:wad>
        </a:content></a:entry>`,
      url,
    );
    expect(unit).toMatchObject({
      id: "widgets",
      version: { text: "1.10.0" },
      singleton: true,
      channels: ["stable"],
      provides: [{ namespace: "osgi.bundle", name: "widgets" }],
      requires: [
        { namespace: "wad", name: "help", necessity: "offered", href: "https://example.test/help/" },
      ],
      artifacts: [
        {
          url: "https://example.test/site/jars/w%201.jar",
          size: 12,
          unpack: true,
          checksums: { "sha-256": "ab".repeat(32) },
        },
      ],
      origin: { url, line: 9 },
    });
    expect(unit.filter && formatFilter(unit.filter)).toBe("(|(osgi.os=linux)(osgi.os=win32))");
    expect(unit.details).toEqual({
      name: "Widgets",
      vendor: "Acme",
      updated: "2006-09-21T00:00:00Z",
      copyright: { text: "Ours" },
      description: { text: "Draws" },
      licenses: [{ url: "https://example.test/site/epl.html" }],
      releaseNotes: { text: "Faster", url: "https://example.test/site/notes.html" },
      self: "https://example.test/site/w.UPDATE.XML",
      current: "https://example.test/UPDATE.XML",
    });
  });

  it("takes a member's version as exact, in either scheme", async () => {
    const { requires } = await first(
      wad("a", '<u:member id="b" version="1.2"/><u:member id="c" version="1.0.0-rc.1"/>'),
    );
    const admits = (index: number, text: string): boolean =>
      inRange(parseVersion(text, "semver"), requires[index].range);
    expect([admits(0, "1.2.0"), admits(0, "1.2.1"), admits(1, "1.0.0-rc.1"), admits(1, "1.0.0")]).toEqual([
      true,
      false,
      true,
      false,
    ]);
  });

  it.each([
    'type="html">&lt;p>Caf&amp;eacute; &lt;b>open&lt;/b>&lt;/p>&lt;script>x()&lt;/script>&lt;ul>&lt;li>1 &amp;lt; 2&lt;/ul>',
    'type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml"><p>Café\n <b>open</b></p><ul><li>1 &lt; 2</li></ul></div>',
  ])("makes plain text of <summary %s", async (summary) => {
    const { details } = await first(wad("a", "", `<summary ${summary}</summary>`));
    expect(details.description?.text).toBe("Café open\n\n- 1 < 2");
  });

  it("takes the feed's author, rights and channel where the entry has none", async () => {
    const unit = await first(
      "<author><name>Acme</name></author><rights>Ours</rights>",
      channel("beta"),
      wad("a"),
    );
    expect(unit).toMatchObject({
      channels: ["beta"],
      details: { vendor: "Acme", copyright: { text: "Ours" } },
    });
  });
});

describe("reading a cwad", () => {
  it("keeps its pointers, and notes what Atom would miss", async () => {
    const { pointers, missing } = await readUpdateXml(
      feed("<id>x</id><title>t</title><author><name>n</name></author>", pointer("b/", "x\n y")),
      url,
    );
    expect(pointers).toMatchObject([
      { url: "https://example.test/site/b/", lists: ["x", "y"], origin: { line: 3 } },
    ]);
    expect(missing.map(({ element, location }) => `${location.line} ${element}`)).toEqual([
      "1 updated",
      "3 id",
      "3 title",
      "3 updated",
      "3 summary",
    ]);
  });

  it("warns of a news entry and of an ambiguous date", async () => {
    const { warnings } = await readUpdateXml(
      feed("<entry><content>News</content></entry>", wad("a", "", "<updated>01/02/2024</updated>")),
      url,
    );
    expect(warnings.map(({ code }) => code)).toEqual(["ignored-entry", "unreadable-date"]);
  });

  it("refuses an installation whose root is not installed", async () => {
    const text = feed('<u:roots><u:root id="b" version="1"/></u:roots>', wad("a"));
    await expect(readInstalledCwad(text, url)).rejects.toThrow('the root "b/1.0.0" is not among');
  });

  it.each([
    [wad("a", '<u:require id="b"/>'), "did you mean <u:requires>?"],
    [wad("a", '<requires id="b"/>'), "did you mean <u:requires>?"],
    [wad("a", 'u:requires id="b"/>'), "stray text"],
    [wad("a", '<u:requires id="b" verison="1"/>'), "did you mean version?"],
    [wad("a", '<u:requires id="b" u:optional="true"/>'), "did you mean optional?"],
    [wad("a", '<u:requires id="b" optional="maybe"/>'), "must be true or false"],
    [wad("a", '<u:requires version="1"/>'), "needs a value for its attribute id"],
    [wad("a", '<u:requires id="b" version="[1,"/>'), "is not a version range"],
    [wad("a", '<u:requires id="b" filter="(a=b"/>'), "is not a filter"],
    [wad("a", '<u:member id="b" version="[1,2)"/>'), "is not one exact version"],
    [wad("a/1.x"), "is not an OSGi version"],
    [wad("a", "", '<u:requires id="b"/>'), "belongs in <u:wad>"],
    [wad("a", "", '<link rel="enclosure" href="a.jar" sha256="00"/>'), "did you mean u:sha256?"],
    [wad("a", "", '<link rel="enclosre" href="a.jar"/>'), 'did you mean "enclosure"?'],
    [wad("a", "", '<link rel="enclosure" href="file:///a.jar"/>'), "may not name the local file"],
    [wad("a", "", '<category scheme="urn:wadkit:chanel" term="x"/>'), 'did you mean "urn:wadkit:channel"?'],
    [wad("a").replace("<entry", '<entry xmlns:u="urn:wadkit:update:2"'), "version 2 of UPDATE.XML"],
    [wad("a").replace("<entry", '<entry xmlns:u="urn:wadkt:update:1"'), "is in the namespace"],
    [wad("a").replaceAll("entry", "entyr"), "did you mean <entry>?"],
    [pointer("b", "x").replaceAll("lists", "list"), "did you mean <u:lists>?"],
    ['<entry><content type="application/xml"/></entry>', "needs a <content> that holds"],
    ["<entry><content>News</content></entry>", "an ordinary feed"],
  ])("refuses %s at its line", async (entry, message) => {
    await expect(first(entry)).rejects.toMatchObject({
      reason: expect.stringContaining(message),
      location: { url, line: 2 },
    });
  });

  it("ends in a document or an error with its file, however one is damaged", async () => {
    const damage = fc.tuple(fc.nat(), fc.nat(), fc.nat(12));
    const property = fc.asyncProperty(arbitraryUnit, damage, async (unit, [from, to, length]) => {
      const words = writeUnit(unit).split(/("[^"]*"|[\w:-]+)/);
      const swapped = words.with(
        to % words.length,
        length > 2 ? words[(from - (from % 2) + (to % 2)) % words.length] : "",
      );
      await readUpdateXml(swapped.join(""), url).catch((error) => {
        expect(error).toBeInstanceOf(WadkitError);
        expect(error.location.url).toBe(url);
      });
    });
    await fc.assert(property, runs(500));
  });
});

describe("readDate", () => {
  it.each([
    "2006-09-21t13:30:00z",
    "2006-09-21 13:30",
    "2006/9/21 1:30 PM",
    "20060921T133000Z",
    "Thu, 21 Sep 2006 15:30:00 +0200",
    "September 21, 2006 13:30 UTC",
  ])("reads %s", (text) => expect(readDate(text)).toBe("2006-09-21T13:30:00Z"));

  it.each(["01/02/2006", "2006-02-30", "2006-09-21T25:00:00Z", "21 Foo 2006", ""])(
    "does not guess at %j",
    (text) => {
      expect(readDate(text)).toBeUndefined();
    },
  );
});
