import { readFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { corpus, lacksCorpus } from "../../../../../testing/outside.ts";
import { WadkitError } from "../../base/error.ts";
import { copyUnit } from "../../model/unit.ts";
import { base, composite, content, loadSite, properties, type SiteOptions, unit } from "./testing/site.ts";

type Files = Parameters<typeof loadSite>[0];

const ids = async (files: Files, options?: SiteOptions): Promise<string[]> =>
  (await loadSite(files, options)).units.map(({ id }) => id);
const only = (id: string): string => content(unit(id));
const jar = (name: string, text: string): Uint8Array => zipSync({ [name]: strToU8(text) });

describe("finding the index", () => {
  const files = {
    "content.jar": jar("content.xml", only("jar")),
    "content.xml": only("xml"),
    "compositeContent.xml": composite(["c"]),
    "c/content.xml": only("child"),
  };

  it("prefers the JAR, unless a file is named", async () => {
    expect(await ids(files)).toEqual(["jar"]);
    expect(await ids(files, { start: "content.xml" })).toEqual(["xml"]);
    expect(await ids(files, { start: "c" })).toEqual(["child"]);
  });

  it.each([
    ["version=1\nmetadata.repository.factory.order=compositeContent.xml,\\!", ["child"]],
    ["version = 1\r\nmetadata.repository.factory.order = site.xml, !", []],
    ["version=1\nmetadata.repository.factory.order=site.xml", ["jar"]],
    ["metadata.repository.factory.order=compositeContent.xml,!", ["jar"]],
  ])("follows the p2.index %j", async (index, expected) => {
    expect(await ids({ ...files, "p2.index": index })).toEqual(expected);
  });

  it("looks past a 403, which may mean absent, but reports it if nothing is found", async () => {
    const denied = new WadkitError("unauthorized", "403");
    expect(await ids({ "p2.index": denied, "content.jar": denied, "content.xml": only("a") })).toEqual(["a"]);
    await expect(ids({ "content.jar": denied })).rejects.toBe(denied);
  });

  it.each([
    ["", "the document is empty"],
    ["<!DOCTYPE html><html>", "this is an HTML page"],
    [only("a").slice(0, -13), "cut short"],
    ["<feed/>", "starts with <repository>, not <feed>"],
    [content("<unti/>"), "<units> holds <unti>"],
    ["<?metadataRepository version='2.0.0'?><repository/>", "version 2 of p2's format"],
    [jar("other.xml", ""), "holds no content.xml"],
  ])("refuses the broken index %#", async (file, cause) => {
    await expect(ids({ "content.jar": file })).rejects.toThrow(cause);
  });
});

describe("composites", () => {
  const children = { "a/content.xml": only("a"), "b/content.xml": only("b") };

  it("reads each child once, through cycles and diamonds", async () => {
    const files = {
      ...children,
      "compositeContent.xml": composite(["n", "a/", "b", "."]),
      "n/compositeContent.xml": composite(["../a", ".."]),
    };
    const { units, requested } = await loadSite(files);
    expect(units.map(({ id }) => id)).toEqual(["a", "b"]);
    expect(new Set(requested).size).toBe(requested.length);
    expect(requested.indexOf("b/p2.index")).toBeLessThan(requested.indexOf("a/content.xml"));
  });

  it("fails on a missing child if atomic, and otherwise warns", async () => {
    await expect(
      ids({ ...children, "compositeContent.xml": composite(["a", "gone"], true) }),
    ).rejects.toThrow(`no p2 repository at ${base}gone/`);
    const { units, warnings } = await loadSite({
      ...children,
      "compositeContent.xml": composite(["a", "gone"]),
    });
    expect(units).toHaveLength(1);
    expect(warnings).toMatchObject([{ code: "skipped-child", location: { url: `${base}gone/` } }]);
  });

  it("takes nothing from an atomic child that fails, unless it is listed elsewhere too", async () => {
    const files = {
      ...children,
      "compositeContent.xml": composite(["n", "b"]),
      "n/compositeContent.xml": composite(["../a", "../b", "gone"], true),
    };
    expect(await ids(files)).toEqual(["b"]);
  });

  it("never asks for a local folder that a remote composite names", async () => {
    const files = {
      "compositeContent.xml": composite(["file:///local/"]),
      "file:///local/content.xml": only("local"),
    };
    const { requested, warnings } = await loadSite(files);
    expect(requested.filter((url) => url.startsWith("file:"))).toEqual([]);
    expect(warnings[0].message).toContain("may not name the local");
  });

  it("stops at the limit on nesting, even if not atomic", async () => {
    const files = {
      "compositeContent.xml": composite(["n"]),
      "n/compositeContent.xml": composite(["../a"]),
      ...children,
    };
    await expect(ids(files, { limits: { collectionDepth: 1 } })).rejects.toMatchObject({ code: "limit" });
  });

  it("counts missing children towards the limit on documents", async () => {
    const files = { "compositeContent.xml": composite(["x", "y", "z"]) };
    await expect(ids(files, { limits: { documents: 3 } })).rejects.toMatchObject({ code: "limit" });
  });

  it("follows enabled references, and only on request", async () => {
    const references = `<references><repository uri='${base}a' type='0' options='1'/><repository uri='${base}b' type='0' options='0'/></references>`;
    const files = { ...children, "content.xml": content(unit("top"), references) };
    expect(await ids(files)).toEqual(["top"]);
    expect(await ids(files, { followReferences: true })).toEqual(["top", "a"]);
  });
});

describe("artifacts", () => {
  const key = "classifier='osgi.bundle' id='a' version='1.0.0'";
  const metadata = content(unit("a", `<artifacts><artifact ${key}/></artifacts>`));
  const index = (
    output: string,
  ): string => `<repository><mappings><rule filter='(format=packed)' output='packed'/>
    <rule filter='(&amp; (classifier=osgi.bundle))' output='${output}'/></mappings><artifacts>
    <artifact ${key}>${properties({ format: "packed", "download.size": "1" })}</artifact>
    <artifact ${key}>${properties({ "download.size": "20", "download.md5": "AB", "download.checksum.sha-256": "cd" })}</artifact></artifacts></repository>`;
  const template = ["{repoUrl}/jars/", "{ID}-", "{version}", "{unknown}.jar"]
    .map((part) => `$${part}`)
    .join("");
  const artifact = async (files: Files) => (await loadSite(files)).units[0].artifacts[0];

  it("maps the plain file, with its size and checksums, through a composite", async () => {
    const files = {
      "content.xml": metadata,
      "compositeArtifacts.xml": composite(["pool"]),
      "pool/artifacts.jar": jar("artifacts.xml", index(template)),
    };
    expect(await artifact(files)).toEqual({
      kind: "bundle",
      url: `${base}pool/jars/a-1.0.0.jar`,
      size: 20,
      checksums: { md5: "ab", "sha-256": "cd" },
      unpack: false,
    });
  });

  it("assumes the usual place only where there is no index", async () => {
    expect((await artifact({ "content.xml": metadata })).url).toBe(`${base}plugins/a_1.0.0.jar`);
    expect(
      (await artifact({ "content.xml": metadata, "artifacts.xml": "<repository/>" })).url,
    ).toBeUndefined();
  });

  it("gives no local file for a remote index", async () => {
    expect(
      (await artifact({ "content.xml": metadata, "artifacts.xml": index("file:///local.jar") })).url,
    ).toBeUndefined();
  });

  it("fails on a broken index of its own, and warns of a child's", async () => {
    await expect(artifact({ "content.xml": metadata, "artifacts.xml": "<repository>" })).rejects.toThrow(
      "cut short",
    );
    const { units, warnings } = await loadSite({
      "compositeContent.xml": composite(["c"]),
      "c/content.xml": metadata,
      "c/artifacts.xml": "<repository>",
    });
    expect(units[0].artifacts[0].url).toBeUndefined();
    expect(warnings).toMatchObject([{ code: "skipped-artifacts" }]);
  });
});

describe.skipIf(lacksCorpus())("real repositories", () => {
  it.each([
    ["2018-12/content.jar", 7872],
    ["galileo/content.jar", 3465],
    ["helios-milestones/content.jar", 7172],
    ["orbit/content.xml", 182],
    ["layouts/xz/metadata/xzOnly/content.xml.xz", 1],
  ])("evaluates all of %s", async (path, count) => {
    const { units, warnings } = await loadSite({
      [path.replace(/.*\//, "")]: readFileSync(`${corpus}/p2/${path}`),
    });
    expect(
      units.map((one) => copyUnit(one)).filter(({ details }) => !details.name?.startsWith("%")),
    ).toHaveLength(count);
    expect(warnings).toEqual([]);
  });
});
