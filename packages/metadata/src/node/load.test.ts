import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { folderWith, scratchFolder } from "../../../../testing/scratch.ts";
import { serve } from "../../../../testing/server.ts";
import { channel, feed, pointer, wad } from "../formats/update-xml/testing/documents.ts";
import { unitLabel } from "../model/unit.ts";
import { loadRepositories, readInstallation } from "./load.ts";

const direct = { environment: {} };
const jar = (href: string): string => `<link rel="enclosure" href="${href}"/>`;

describe("loading from disk", () => {
  it("copes with awkward paths and any letter case", async () => {
    const folder = folderWith({
      "C# 100% é/update.xml": feed(pointer("Sub dir\\UPDATE.XML"), pointer("50%/")),
      "C# 100% é/sub dir/Update.Xml": feed(wad("a")),
      "C# 100% é/50%/UPDATE.XML": feed(wad("b")),
    });
    const { units } = await loadRepositories([join(folder, "C# 100% é")]);
    expect(units.map(unitLabel)).toEqual(["a/1.0.0", "b/1.0.0"]);
  });

  it("says that a path leads to nothing", async () => {
    await expect(loadRepositories([join(scratchFolder(), "typo")])).rejects.toMatchObject({
      code: "not-found",
    });
  });

  it("follows a pointer to a p2 repository, through channels and mirrors", async () => {
    const folder = folderWith({
      "UPDATE.XML": feed(pointer("p2", undefined, channel("beta"))),
      "p2/content.xml": `<repository><units><unit id="a" version="1.0.0"><artifacts>
        <artifact classifier="osgi.bundle" id="a" version="1.0.0"/></artifacts></unit></units></repository>`,
    });
    const moved = join(scratchFolder(), "moved");
    const { units } = await loadRepositories([folder], {
      mirrors: [{ from: join(folder, "p2/plugins"), to: moved }],
    });
    expect(units).toMatchObject([
      { id: "a", channels: ["beta"], artifacts: [{ url: `${pathToFileURL(moved)}/a_1.0.0.jar` }] },
    ]);
    expect((await loadRepositories([join(folder, "p2/content.xml")])).units).toHaveLength(1);
  });

  it("takes a folder as a mirror", async () => {
    const folder = folderWith({ "UPDATE.XML": feed(wad("a", "", jar("a.jar"))) });
    const { url, requests } = await serve((response) => response.writeHead(404).end());
    const { units } = await loadRepositories([url], { ...direct, mirrors: [{ from: url, to: folder }] });
    expect([units[0].artifacts[0].url, requests]).toEqual([pathToFileURL(join(folder, "a.jar")).href, []]);
  });

  it("reads an installation from nested cwads, but not from their hints", async () => {
    const folder = folderWith({
      "UPDATE.XML": feed("<u:roots/>", pointer("a.xml", "a")),
      "a.xml": feed(wad("a", '<u:requires id="b" href="b.xml"/>')),
      "b.xml": feed(wad("b")),
    });
    expect(await readInstallation(folder)).toMatchObject({ units: [{ id: "a" }], roots: [] });
  });
});

describe("loading over HTTP", () => {
  it("resolves links from the final URL, signs in throughout, and keeps the password out of the result", async () => {
    const documents: Record<string, string> = {
      "/new/UPDATE.XML": feed(pointer("a.xml")),
      "/new/a.xml": feed(wad("a", "", jar("a.jar"))),
    };
    const { url } = await serve((response, { url: path = "", headers }) => {
      if (headers.authorization !== `Basic ${btoa("me:secret")}`) response.writeHead(401).end();
      else if (path in documents) response.end(documents[path]);
      else response.writeHead(301, { location: "/new/UPDATE.XML" }).end();
    });
    const loaded = await loadRepositories([`${url.replace("//", "//me:secret@")}old`], direct);
    expect(loaded.units[0].artifacts[0].url).toBe(`${url}new/a.jar`);
    expect(JSON.stringify(loaded)).not.toContain("secret");
    await expect(loadRepositories([`${url}old`], direct)).rejects.toMatchObject({ code: "unauthorized" });
  });

  it("takes a URL with no extension for a document if it is no folder", async () => {
    const { url } = await serve((response, request) =>
      request.url === "/feed" ? response.end(feed(wad("a"))) : response.writeHead(403).end(),
    );
    expect((await loadRepositories([`${url}feed`], direct)).units).toHaveLength(1);
  });

  it("names a sign-in page", async () => {
    const { url } = await serve((response) => response.end("<!DOCTYPE html><title>Sign in</title>"));
    await expect(loadRepositories([url], direct)).rejects.toThrow(`${url}UPDATE.XML:1: this is an HTML page`);
  });

  it("never lets a remote document name a local file", async () => {
    const local = pathToFileURL(join(folderWith({ "a.xml": feed(wad("a")) }), "a.xml")).href;
    const ways = [
      feed(pointer(local)),
      feed(pointer(` ${local.replace("file", "FILE")}`)),
      feed(pointer("a.xml")).replace("<feed", `<feed xml:base="${local}"`),
      feed(`<link rel="next" href="${local}"/>`),
      feed(wad("b", `<u:requires id="a" href="${local}"/>`)),
      feed(wad("b", "", jar(local))),
    ];
    const { url } = await serve((response, _request, count) => response.end(ways[count - 1]));
    for (const _way of ways)
      await expect(loadRepositories([url], direct)).rejects.toMatchObject({ code: "refused" });
  });
});
