import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { bundleJar, jarBytes, writeBundle } from "../../../../testing/bundle-jar.ts";
import { awkwardFolder, writeFiles } from "../../../../testing/scratch.ts";
import { readUpdateXml } from "../formats/update-xml/read.ts";
import { unitLabel } from "../model/unit.ts";
import { loadRepositories, readBundle, readBundleFolder } from "../node/load.ts";
import { collectDocument, deriveDocument, groupDocument, publishFolder } from "../node/publish.ts";
import { childElements, parseXml, textOf } from "../syntax/xml/document.ts";

const newSite = (files = {}) => writeFiles(awkwardFolder(), files);
const read = (...parts) => readUpdateXml(readFileSync(join(...parts)), pathToFileURL(join(...parts)).href);
const labels = ({ units }) => units.map(unitLabel).sort();
const sha256 = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

function snapshot(site) {
  const names = readdirSync(site, { recursive: true }).filter((name) => statSync(join(site, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, sha256(join(site, name))]));
}

const handWritten = (...entries) => `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">
  <id>tag:example.test,2020:site</id><title>Ours</title><!-- a comment -->${entries.join("\n")}</feed>`;
const awadEntry = `<entry><content type="application/xml">
  <u:awad id="suite" version="1"><u:member id="a" version="1"/></u:awad></content></entry>`;
const pointerEntry = (src, more = "") =>
  `<entry><content type="application/atom+xml" src="${src}"/>${more}</entry>`;

describe("publishing a folder", () => {
  it("writes a document beside each JAR, with its size and checksum, and a cwad of them all", async () => {
    const site = newSite();
    const jar = writeBundle(site, "a/1.0.0", { "Require-Bundle": "b" });
    writeBundle(site, "b/2.0.0");
    await publishFolder(site);
    const sidecar = await read(site, "a_1.0.0.UPDATE.XML");
    expect(sidecar.units[0].artifacts).toMatchObject([
      { url: pathToFileURL(jar).href, size: statSync(jar).size, checksums: { "sha-256": sha256(jar) } },
    ]);
    const cwad = await read(site, "UPDATE.XML");
    expect(labels(cwad)).toEqual(["a/1.0.0", "b/2.0.0"]);
    expect([...sidecar.missing, ...cwad.missing]).toEqual([]);
  });

  it("gives the same bytes wherever and whenever it is run, and rewrites nothing that is right", async () => {
    const sites = [newSite(), newSite()];
    for (const site of sites) {
      for (const label of ["a/1", "b/1"]) writeBundle(join(site, "sub"), label);
      writeBundle(site, "c/1");
    }
    utimesSync(join(sites[1], "c_1.jar"), 0, 0);
    for (const site of sites) await publishFolder(site);
    expect(snapshot(sites[1])).toEqual(snapshot(sites[0]));
    expect(await publishFolder(sites[0])).toMatchObject({ written: [], removed: [] });
  });

  it("replaces a file in one step, after all that the file links to", async () => {
    const site = newSite();
    writeBundle(site, "a/1");
    await publishFolder(site);
    const before = statSync(join(site, "UPDATE.XML")).ino;
    writeBundle(join(site, "sub"), "b/1");
    const { written } = await publishFolder(site);
    expect(written.map((path) => path.slice(site.length + 1))).toEqual([
      "sub/b_1.0.0.UPDATE.XML",
      "sub/UPDATE.XML",
      "UPDATE.XML",
      "releases.atom",
    ]);
    expect(statSync(join(site, "UPDATE.XML")).ino).not.toBe(before);
  });

  it("nests subfolders, so that a client fetches only those that it needs", async () => {
    const site = newSite({ "docs/index.html": "" });
    writeBundle(join(site, "apps"), "app/1", { "Import-Package": "p" });
    writeBundle(join(site, "libs/50% #1"), "lib/1", { "Export-Package": "p" });
    writeBundle(join(site, "other"), "other/1");
    symlinkSync(site, join(site, "other/loop"));
    await publishFolder(site);
    expect((await read(site, "UPDATE.XML")).pointers.map(({ lists }) => lists)).toEqual([
      ["app"],
      ["lib"],
      ["other"],
    ]);
    expect(labels(await loadRepositories([site], { needed: ["app"] }))).toEqual(["app/1.0.0", "lib/1.0.0"]);
    expect(readdirSync(join(site, "docs"))).toEqual(["index.html"]);
  });

  it("withdraws a bundle that has gone, with or without its document", async () => {
    const site = newSite();
    const jars = ["a/1", "b/1", "c/1"].map((label) => writeBundle(site, label));
    const folder = writeBundle(join(site, "sub"), "d/1", {}, { unpacked: true });
    await publishFolder(site);
    for (const path of [jars[1], jars[2], join(site, "c_1.0.0.UPDATE.XML"), folder])
      rmSync(path, { recursive: true });
    const { removed } = await publishFolder(site);
    expect(removed.map((path) => basename(path))).toEqual([
      "d_1.0.0.UPDATE.XML",
      "d_1.0.0.packed.zip",
      "b_1.0.0.UPDATE.XML",
    ]);
    expect(labels(await loadRepositories([site]))).toEqual(["a/1.0.0"]);
  });

  it("offers an unpacked bundle as an archive, and each version keeps its own shape", async () => {
    const site = newSite();
    writeBundle(site, "a/1");
    writeBundle(site, "a/2", {}, { unpacked: true, files: { "lib/inner.jar": "data" } });
    const { units } = await publishFolder(site);
    expect(units.map(({ artifacts }) => artifacts[0].unpack)).toEqual([false, true]);
    const [{ url, checksums }] = units[1].artifacts;
    expect(sha256(fileURLToPath(url))).toBe(checksums["sha-256"]);
    expect(unitLabel(await readBundle(fileURLToPath(url)))).toBe("a/2.0.0");
    expect(await publishFolder(site)).toMatchObject({ written: [], warnings: [] });
  });

  it("links to the base URL, less its credentials", async () => {
    const site = newSite();
    writeBundle(join(site, "sub"), "a/1");
    await publishFolder(site, { baseUrl: "https://me:secret@example.test/up" });
    const [{ details, artifacts }] = (await loadRepositories([site])).units;
    expect([details.self, details.current, artifacts[0].url]).toEqual(
      ["a_1.0.0.UPDATE.XML", "UPDATE.XML", "a_1.jar"].map((name) => `https://example.test/up/sub/${name}`),
    );
    await expect(publishFolder(site, { baseUrl: "example.test" })).rejects.toMatchObject({ code: "usage" });
  });

  it("keeps each folder's channel until it is given another", async () => {
    const site = newSite();
    const channels = async () =>
      (await loadRepositories([site])).units.map((unit) => `${unit.version.major} ${unit.channels}`).sort();
    for (const [version, channel] of [
      [1, "stable"],
      [2, "nightly"],
    ]) {
      writeBundle(join(site, channel), `a/${version}`);
      await publishFolder(join(site, channel), { channel });
    }
    writeBundle(join(site, "nightly"), "a/3");
    await publishFolder(site);
    expect(await channels()).toEqual(["1 stable", "2 nightly", "3 nightly"]);
    await publishFolder(site, { channel: false });
    expect(await channels()).toEqual(["1 ", "2 ", "3 "]);
  });
});

describe("what the publisher wrote", () => {
  it("stays in the cwad through every run", async () => {
    const site = newSite({ "UPDATE.XML": handWritten(awadEntry, pointerEntry("../else/UPDATE.XML")) });
    for (const label of ["a/1", "b/1", "c/1"]) {
      writeBundle(site, label);
      await publishFolder(site);
    }
    const cwad = await read(site, "UPDATE.XML");
    expect(labels(cwad)).toEqual(["a/1.0.0", "b/1.0.0", "c/1.0.0", "suite/1.0.0"]);
    expect(cwad).toMatchObject({
      id: "tag:example.test,2020:site",
      title: "Ours",
      pointers: [{ url: expect.stringMatching(/else\/UPDATE.XML$/) }],
    });
    expect((await publishFolder(site)).written).toEqual([]);
  });

  it("is pointed at, untouched, where it has a file or a folder of its own", async () => {
    const site = newSite({ "more/UPDATE.XML": handWritten(awadEntry) });
    await groupDocument("pack/2", ["a/1"], { out: join(site, "pack_2.0.0.UPDATE.XML") });
    const before = snapshot(site);
    writeBundle(site, "a/1");
    await publishFolder(site);
    expect(snapshot(site)).toMatchObject(before);
    expect(labels(await loadRepositories([site]))).toEqual(["a/1.0.0", "pack/2.0.0", "suite/1.0.0"]);
  });

  it("takes the place of a pointer to a subfolder, and has its lists kept true", async () => {
    const more = '<category scheme="urn:wadkit:channel" term="beta"/><u:lists>old</u:lists>';
    const site = newSite({ "UPDATE.XML": handWritten(pointerEntry("sub/UPDATE.XML", more)) });
    writeBundle(join(site, "sub"), "a/1");
    await publishFolder(site);
    expect((await read(site, "UPDATE.XML")).pointers).toMatchObject([{ channels: ["beta"], lists: ["a"] }]);
  });

  it("leaves a subfolder without lists if it points out of the site", async () => {
    const site = newSite({ "sub/UPDATE.XML": handWritten(pointerEntry("https://example.test/UPDATE.XML")) });
    writeBundle(join(site, "sub"), "a/1");
    await publishFolder(site);
    expect((await read(site, "UPDATE.XML")).pointers.map(({ lists }) => lists)).toEqual([undefined]);
  });

  it("is kept where it describes a JAR, which still gets its true checksum", async () => {
    const site = newSite();
    const edited = (await deriveDocument(writeBundle(site, "a/1", { "Bundle-Name": "Old" }))).text.replace(
      "Old",
      "Edited",
    );
    writeFiles(site, { "a_1.0.0.UPDATE.XML": edited });
    const jar = writeBundle(site, "a/1", { "Bundle-Name": "Rebuilt" });
    expect((await publishFolder(site)).warnings).toMatchObject([{ code: "kept" }]);
    expect(readFileSync(join(site, "a_1.0.0.UPDATE.XML"), "utf8")).toBe(edited);
    expect((await loadRepositories([site])).units).toMatchObject([
      { details: { name: "Edited" }, artifacts: [{ checksums: { "sha-256": sha256(jar) } }] },
    ]);
  });

  it("is kept where it describes a JAR within the cwad", async () => {
    const entry =
      '<entry><content type="application/xml"><u:wad id="a" version="1"><u:requires id="b"/></u:wad></content></entry>';
    const site = newSite({ "UPDATE.XML": handWritten(entry) });
    const jar = writeBundle(site, "a/1");
    await publishFolder(site);
    expect((await publishFolder(site)).written).toEqual([]);
    expect((await loadRepositories([site])).units).toMatchObject([
      { requires: [{ name: "b" }], artifacts: [{ checksums: { "sha-256": sha256(jar) } }] },
    ]);
  });

  it("is not overwritten if it cannot be read", async () => {
    const site = newSite({ "UPDATE.XML": handWritten(awadEntry).slice(0, -9) });
    writeBundle(site, "a/1");
    const before = snapshot(site);
    await expect(publishFolder(site)).rejects.toMatchObject({ code: "malformed" });
    expect(snapshot(site)).toEqual(before);
  });
});

describe("files that cannot be published", () => {
  function mixedSite() {
    const site = newSite({
      "empty.jar": "",
      "plain.jar": jarBytes({ "META-INF/MANIFEST.MF": "Main-Class: A\n" }),
      "range.jar": bundleJar({ "Bundle-SymbolicName": "r", "Import-Package": 'p;version="1. 3"' }),
      "a copy.jar": bundleJar({ "Bundle-SymbolicName": "a", "Bundle-Version": "1", "Bundle-Name": "Other" }),
    });
    symlinkSync(writeBundle(site, "a/1.0.0"), join(site, "a.jar"));
    symlinkSync("nowhere", join(site, "gone.jar"));
    return site;
  }

  it("are named with their causes, and the rest is published", async () => {
    const result = await publishFolder(mixedSite());
    expect(labels(result)).toEqual(["a/1.0.0"]);
    expect(
      result.warnings.map(({ location, message }) => `${/[^/]*\.jar/.exec(location.url)} ${message}`),
    ).toEqual([
      expect.stringMatching(/^empty.jar .*not a zip file/),
      expect.stringMatching(/^gone.jar .*no such file/),
      expect.stringMatching(/^plain.jar .*no Bundle-SymbolicName/),
      expect.stringMatching(/^range.jar .*Import-Package: "1. 3"/),
      expect.stringMatching(/^a%20copy.jar .*a_1.0.0.jar is a\/1.0.0 too/),
    ]);
  });

  it("stop a strict run before it writes", async () => {
    const site = mixedSite();
    await expect(publishFolder(site, { strict: true })).rejects.toThrow(/plain\.jar.*range\.jar/s);
    expect(existsSync(join(site, "UPDATE.XML"))).toBe(false);
  });
});

describe("the release feed", () => {
  it("is ordinary Atom, newest first, in which a bundle's words stay text", async () => {
    const site = newSite();
    const name = "<b>]]> &amp; ]]>\u0007";
    writeBundle(site, "a/1");
    writeBundle(site, "a/2", {
      "Bundle-Name": name,
      "Bundle-Vendor": "R&amp;D <us>",
      "Bundle-Description": name,
    });
    await publishFolder(site);
    const feed = await parseXml(readFileSync(join(site, "releases.atom")), "file:///feed");
    const field = (parent, name) => textOf(childElements(parent, name)[0]).trim();
    const entries = childElements(feed, "entry");
    expect(entries.map((entry) => field(entry, "title"))).toEqual([
      "&lt;b&gt;]]&gt; &amp;amp; ]]&gt;\ufffd 2.0.0",
      "a 1.0.0",
    ]);
    expect(field(entries[0], "author")).toBe("R&amp;D <us>");
    expect(field(entries[0], "content")).not.toContain("<b>");
    expect(childElements(entries[0], "link")[0].attributes.get("href")).toBe("./a_2.0.0.UPDATE.XML");
    expect(field(feed, "updated")).toBe("2020-01-02T03:04:06.000Z");
  });
});

describe("a folder of bundles that is not published", () => {
  it("is a repository, and nothing is written to it", async () => {
    const site = newSite({ "features/f/feature.xml": '<feature id="f" version="1"/>' });
    writeBundle(join(site, "plugins"), "a/1");
    const before = snapshot(site);
    expect(labels(await loadRepositories([site]))).toEqual([
      "a/1.0.0",
      "f.feature.group/1.0.0",
      "f.feature.jar/1.0.0",
    ]);
    expect(snapshot(site)).toEqual(before);
  });

  it("says why if none of its JARs is a bundle", async () => {
    await expect(loadRepositories([newSite({ "a.jar": "text" })])).rejects.toThrow(/a\.jar.*not a zip/);
  });

  it("gains no requirements on fragments when it is read as installed", async () => {
    const site = newSite();
    writeBundle(site, "swt/1");
    writeBundle(site, "swt.gtk/1", { "Fragment-Host": "swt", "Eclipse-PlatformFilter": "(osgi.ws=gtk)" });
    const needs = async (options) =>
      (await readBundleFolder(site, options)).units.find(({ id }) => id === "swt").requires.length;
    expect([await needs({}), await needs({ installed: true })]).toEqual([1, 0]);
  });

  it("is read without expanding the entries that do not describe it", async () => {
    const jar = writeBundle(newSite(), "a/1", {}, { files: { "large.bin": new Uint8Array(100_000) } });
    expect((await readBundle(jar, { limits: { expandedBytes: 1000 } })).id).toBe("a");
  });
});

describe("composing documents", () => {
  it("groups members given by label, by JAR or as the newest in a repository", async () => {
    const site = newSite();
    for (const label of ["a/1", "a/2", "doc/1"]) writeBundle(site, label);
    const jar = writeBundle(site, "gtk/3", { "Eclipse-PlatformFilter": "(osgi.ws=gtk)" });
    const { text } = await groupDocument("suite/1", ["a", jar], {
      repositories: [site],
      optional: ["doc/1"],
    });
    expect(text.match(/<u:member .*/g)).toEqual([
      '<u:member id="a" version="2.0.0"/>',
      '<u:member id="gtk" version="3.0.0" ws="gtk"/>',
      '<u:member id="doc" version="1.0.0" optional="true"/>',
    ]);
    await expect(groupDocument("suite/1", ["a/9"], { repositories: [site] })).rejects.toThrow(
      'no repository has the member "a/9"',
    );
    await expect(groupDocument("suite/1", ["a"])).rejects.toThrow("is not ID/VERSION");
  });

  it("collects sites and single documents, with relative links and lists", async () => {
    const site = newSite();
    for (const id of ["a", "b"]) {
      writeBundle(join(site, id), `${id}/1`);
      await publishFolder(join(site, id));
    }
    const out = join(site, "UPDATE.XML");
    const { text } = await collectDocument([join(site, "a"), join(site, "b/b_1.0.0.UPDATE.XML")], {
      out,
      channel: "beta",
    });
    expect(text.match(/src="[^"]*"/g)).toEqual(['src="a/UPDATE.XML"', 'src="b/b_1.0.0.UPDATE.XML"']);
    expect((await loadRepositories([site], { needed: ["b"] })).units).toMatchObject([
      { id: "b", channels: ["beta"] },
    ]);
  });
});
