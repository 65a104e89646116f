import { describe, expect, it } from "vitest";
import { readInstalledCwad } from "../formats/update-xml/read.ts";
import { channel, feed, pointer, wad } from "../formats/update-xml/testing/documents.ts";
import type { Transport } from "../io/transport.ts";
import type { Installation } from "../model/installation.ts";
import { loadRepositories } from "./entry.ts";
import { load, origin } from "./testing/site.ts";

const requires = (id: string, more = ""): string => `<u:requires id="${id}" ${more}/>`;
const index = (inner: string): string => `<u:index>${inner}</u:index>`;
const installation = (...entries: string[]): Promise<Installation> =>
  readInstalledCwad(feed(...entries), `${origin}installed.xml`);

describe("following pointers", () => {
  it("reads each document once, through cycles and diamonds", async () => {
    const { labels, asked } = await load({
      "UPDATE.XML": feed(pointer("a.xml"), pointer("b.xml")),
      "a.xml": feed(wad("a"), pointer("c/"), pointer("UPDATE.XML")),
      "b.xml": feed(pointer("c/UPDATE.XML#top")),
      "c/UPDATE.XML": feed(wad("c/1"), wad("c/2")),
    });
    expect(labels).toEqual(["a/1.0.0", "c/1.0.0", "c/2.0.0"]);
    expect(asked).toEqual(["UPDATE.XML", "a.xml", "b.xml", "c/UPDATE.XML"]);
  });

  it("fetches several documents at a time, within a bound", async () => {
    const root = feed(...Array.from({ length: 50 }, (_, n) => pointer(`${n}.xml`)));
    let [running, most] = [0, 0];
    const transport: Transport = {
      async get(url) {
        most = Math.max(most, ++running);
        await new Promise((resolve) => setTimeout(resolve));
        running--;
        return { url, bytes: new TextEncoder().encode(url.endsWith("UPDATE.XML") ? root : feed()) };
      },
    };
    const { documents } = await loadRepositories([origin], { transport });
    expect([documents.length, most]).toEqual([51, 16]);
  });

  it("gives units the channels of every nearest pointer that leads to them", async () => {
    const { units } = await load({
      "UPDATE.XML": feed(
        wad("top"),
        pointer("a.xml", undefined, channel("stable")),
        pointer("b.xml", undefined, channel("nightly")),
      ),
      "a.xml": feed(pointer("shared.xml"), pointer("UPDATE.XML")),
      "b.xml": feed(
        wad("b", requires("shared", 'href="shared.xml"')),
        wad("own", "", channel("beta")),
        pointer("shared.xml"),
      ),
      "shared.xml": feed(wad("shared")),
    });
    expect(Object.fromEntries(units.map(({ id, channels }) => [id, channels]))).toEqual({
      top: [],
      b: ["nightly"],
      own: ["beta"],
      shared: ["nightly", "stable"],
    });
  });

  it("follows pages and archives, and keeps the later revision of an entry", async () => {
    const dated = (year: number): string => wad("a", "", `<updated>${year}-01-01T00:00:00Z</updated>`);
    const { units } = await load({
      "UPDATE.XML": feed('<link rel="next" href="?page=2"/>', dated(2020)).replace(
        "<feed",
        '<feed xml:base="pages/all"',
      ),
      "pages/all?page=2": feed('<link rel="prev-archive" href="old.xml"/>', wad("b")),
      "pages/old.xml": feed(dated(2010), wad("c")),
    });
    expect(units.map(({ id, details }) => [id, details.updated])).toEqual([
      ["a", "2020-01-01T00:00:00Z"],
      ["b", undefined],
      ["c", undefined],
    ]);
  });

  it("fails on a broken pointer, unless a callback takes it", async () => {
    const site = { "UPDATE.XML": feed(wad("a"), pointer("gone.xml")) };
    await expect(load(site)).rejects.toThrow(
      `${origin}gone.xml: there is no such document (named at ${origin}UPDATE.XML:3)`,
    );
    const broken: unknown[] = [];
    const { labels } = await load(site, {
      onBrokenPointer: ({ origin }, { code }) => broken.push([origin?.line, code]),
    });
    expect([labels, broken]).toEqual([["a/1.0.0"], [[3, "not-found"]]]);
  });

  it("stops when it is cancelled", async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(
      load({ "UPDATE.XML": feed(pointer("a.xml")), "a.xml": feed() }, options),
    ).rejects.toMatchObject({ code: "aborted" });
  });
});

describe("loading only what is needed", () => {
  const site = {
    "UPDATE.XML": feed(
      pointer("app.xml", "app", index("")),
      pointer("lib.xml", "lib", index("")),
      pointer("help.xml", "help", index("")),
      pointer("win.xml", "win", index("")),
      pointer("dom.xml", "dom", index('<u:provided namespace="java.package">org.dom</u:provided>')),
      pointer("renamed.xml", "renamed", index("<u:replaced>old</u:replaced>")),
      pointer("other.xml", "other"),
      wad("lonely", '<u:imports package="org.other"/>'),
      wad("plain", '<u:imports package="java.io"/><u:requires namespace="osgi.ee" name="JavaSE"/>'),
      wad("fix", `<u:patch><u:change><u:to>${requires("help")}</u:to></u:change></u:patch>`),
    ),
    "app.xml": feed(
      wad(
        "app",
        requires("lib", 'bundle="true"') +
          requires("help", 'optional="true"') +
          requires("win", 'os="win32"'),
      ),
    ),
    "lib.xml": feed(
      wad(
        "lib",
        `<u:imports package="org.dom"/><u:conflicts id="other"/>${requires("other", 'greedy="false"')}`,
      ),
    ),
    "dom.xml": feed(wad("dom", '<u:exports package="org.dom"/>')),
    ...Object.fromEntries(["help", "win", "renamed", "other"].map((id) => [`${id}.xml`, feed(wad(id))])),
  };

  it.each([
    ["the closure of a request", "app", "app dom help lib win"],
    ["nothing for an id that is nowhere", "unknown", ""],
    ["what a patch asks for", "fix", "help"],
    ["pointers without an index when a package is lacking", "lonely", "other"],
    ["nothing for what only Java provides", "plain", ""],
  ])("fetches %s", async (_name, id, expected) => {
    const { asked } = await load(site, { needed: [id] });
    expect(asked.slice(1).join(" ").replaceAll(".xml", "")).toBe(expected);
  });

  it("leaves out what another platform needs", async () => {
    const { asked } = await load(site, { needed: ["app"], platform: { "osgi.os": "linux" } });
    expect(asked).toEqual(["UPDATE.XML", "app.xml", "dom.xml", "help.xml", "lib.xml"]);
  });

  it("fetches what installed units need, and what replaces them", async () => {
    const installed = await installation(wad("old", requires("help", 'href="elsewhere.xml"')));
    expect((await load(site, { needed: [], installed })).asked).toEqual([
      "UPDATE.XML",
      "help.xml",
      "renamed.xml",
    ]);
  });

  it("follows a chain of 20,000 units", async () => {
    const chain = Array.from({ length: 20_000 }, (_, n) => wad(`u${n}`, requires(`u${n + 1}`)));
    const documents = {
      "UPDATE.XML": feed(...chain, pointer("end.xml", "u20000")),
      "end.xml": feed(wad("u20000")),
    };
    expect((await load(documents, { needed: ["u0"] })).units).toHaveLength(20_001);
  });
});

describe("hints and update sites", () => {
  it("follows the hints of needed units only", async () => {
    const site = {
      "UPDATE.XML": feed(wad("a", requires("b", 'href="b/"')), wad("x", requires("y", 'href="y.xml"'))),
      "b/UPDATE.XML": feed(wad("b")),
    };
    expect((await load(site, { needed: ["a"] })).asked).toEqual(["UPDATE.XML", "b/UPDATE.XML"]);
    await expect(load(site, { needed: ["x"] })).rejects.toMatchObject({ code: "not-found" });
  });

  it("only warns of a broken hint to what is found anyway", async () => {
    const { warnings } = await load({
      "UPDATE.XML": feed(wad("a", requires("b", 'href="gone.xml"')), wad("b")),
    });
    expect(warnings).toMatchObject([{ code: "broken-hint" }]);
  });

  it("uses installed units' own sites when no repository is given", async () => {
    const current = (href: string): string => `<link rel="current" href="${href}"/>`;
    const installed = await installation(
      wad("a/1", "", current("a.xml")),
      wad("b/1", "", current("gone.xml")),
    );
    const site = { "a.xml": feed(wad("a/2")) };
    expect(await load(site, { installed, needed: ["a"] }, [])).toMatchObject({
      labels: ["a/2.0.0"],
      warnings: [{ code: "unreadable-update-site" }],
    });
    await expect(load(site, { installed, needed: ["b"] }, [])).rejects.toThrow("gone.xml");
  });
});

describe("mirrors", () => {
  const enclosure = (href: string): string => `<link rel="enclosure" href="${href}"/>`;

  it("rewrite documents and artifacts, once and by whole segments", async () => {
    const site = {
      "pub/near/UPDATE.XML": feed(
        pointer(`${origin}pub/b.xml`),
        wad("a", "", enclosure("a.jar") + enclosure(`${origin}public.jar`)),
      ),
      "pub/near/b.xml": feed(wad("b", "", enclosure(`${origin}pub/b.jar`))),
    };
    const { units } = await load(site, { mirrors: [{ from: `${origin}pub`, to: `${origin}pub/near/` }] }, [
      `${origin}pub/`,
    ]);
    const paths = units.flatMap(({ artifacts }) => artifacts.map(({ url }) => url?.replace(origin, "")));
    expect(paths).toEqual(["pub/near/a.jar", "public.jar", "pub/near/b.jar"]);
  });
});

describe("refusals", () => {
  it("names a semver range on an OSGi version, with its line", async () => {
    const site = { "UPDATE.XML": feed(wad("b"), wad("a", requires("b", 'version="^1.0"'))) };
    await expect(load(site)).rejects.toMatchObject({ code: "malformed", location: { line: 3 } });
    const semver = site["UPDATE.XML"].replace('version="1"', 'version="1.0.0" scheme="semver"');
    expect((await load({ "UPDATE.XML": semver })).units).toHaveLength(2);
  });

  it.each(["collectionDepth", "documents", "documentBytes"])("stops at the limit %s", async (limit) => {
    const site = Object.fromEntries(
      [0, 1, 2, 3, 4].map((n) => [`${"a/".repeat(n)}UPDATE.XML`, feed(n < 4 ? pointer("a/") : "")]),
    );
    expect((await load(site)).documents).toHaveLength(5);
    await expect(load(site, { limits: { [limit]: 3 } })).rejects.toMatchObject({
      code: "limit",
      reason: expect.stringContaining(`${limit}=3`),
    });
  });
});
