import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { copyUnit } from "@wadkit/metadata";
import { describe, expect, it } from "vitest";
import { bundleJar, writeBundle } from "../../../../testing/bundle-jar.ts";
import { listedIn, textAt } from "../../../../testing/folder-state.ts";
import { awkwardFolder } from "../../../../testing/scratch.ts";
import { serve } from "../../../../testing/server.ts";
import { artifactOf, become, bundle, framework, transport, unit } from "../testing/site.ts";

const jar = bundleJar({ "Bundle-SymbolicName": "a", "Bundle-Version": "1.0.0" });
const at = (url, fields = {}) => unit("a/1.0.0", {}, { artifacts: [artifactOf(jar, { url, ...fields })] });
const overHttp = { transport: undefined };
const listed = ["a,1.0.0,plugins/a_1.0.0.jar,4,false"];

describe("collecting", () => {
  it("downloads several artifacts at once", async () => {
    let [waiting, most] = [0, 0];
    async function get(url) {
      most = Math.max(most, ++waiting);
      await new Promise((resolve) => setImmediate(resolve));
      waiting--;
      return transport.get(url);
    }
    await become(
      awkwardFolder(),
      [..."abcdefgh"].map((id) => bundle(`${id}/1.0.0`)),
      { transport: { get } },
    );
    expect(most).toBe(6);
  });

  it("tries again after a server's fault", async () => {
    const { url } = await serve((response, _, count) =>
      count === 1 ? response.writeHead(503).end() : response.end(jar),
    );
    const folder = awkwardFolder();
    await become(folder, [at(`${url}a.jar`)], overHttp);
    expect(listedIn(folder)).toEqual(listed);
  });

  it.each([
    ["size is 3 bytes", Buffer.from("cut")],
    ["size is more than", Buffer.alloc(100_000)],
    ["sha-256 checksum is", Buffer.alloc(jar.length)],
  ])("changes nothing if its %s", async (fault, bytes) => {
    const { url } = await serve((response) => response.end(bytes));
    const folder = awkwardFolder();
    await expect(become(folder, [at(`${url}a.jar`)], overHttp)).rejects.toMatchObject({
      code: "corrupt",
      message: expect.stringContaining(fault),
    });
    expect(readdirSync(folder)).toEqual([]);
  });

  it("falls back to another repository, another enclosure or another mirror", async () => {
    const { url } = await serve((response, { url: path }) =>
      path.startsWith("/gone")
        ? response.writeHead(404).end()
        : response.end(path.startsWith("/good") ? jar : Buffer.alloc(jar.length)),
    );
    const [bad, good] = [at(`${url}bad/a.jar`), at(`${url}good/a.jar`)];
    const mirrors = ["gone", "good"].map((name) => ({ from: `${url}bad`, to: url + name }));
    const both = copyUnit(bad, { artifacts: [...bad.artifacts, ...good.artifacts] });
    for (const [first, options] of [
      [bad, { alternatives: [good] }],
      [both, {}],
      [bad, { mirrors }],
    ]) {
      const folder = awkwardFolder();
      const { warnings } = await become(folder, [first], { ...overHttp, ...options });
      expect([listedIn(folder), readdirSync(`${folder}/plugins`)]).toEqual([listed, ["a_1.0.0.jar"]]);
      expect(warnings[0].code).toBe("fallback");
    }
  });

  it("warns of an artifact that came over plain HTTP with no checksum", async () => {
    const { url } = await serve((response) => response.end(jar));
    const codes = async (fields) =>
      (await become(awkwardFolder(), [at(`${url}a.jar`, fields)], overHttp)).warnings.map(({ code }) => code);
    expect(await codes({ checksums: undefined })).toContain("unverified");
    expect(await codes({})).not.toContain("unverified");
  });

  it("copies a bundle that lies unpacked in a local repository", async () => {
    const source = writeBundle(
      awkwardFolder(),
      "a/1.0.0",
      {},
      { unpacked: true, files: { "x/y.txt": "text" } },
    );
    const folder = awkwardFolder();
    await become(folder, [at(`${pathToFileURL(source).href}/`, { unpack: true, checksums: undefined })]);
    expect(textAt(folder, "plugins/a_1.0.0/x/y.txt")).toBe("text");
  });

  it("lists a bundle as its manifest has it", async () => {
    const folder = awkwardFolder();
    const { warnings } = await become(folder, [
      framework(),
      unit("a/1.0.0.x", {}, { artifacts: [artifactOf(jar)] }),
    ]);
    expect(listedIn(folder)[0]).toBe("a,1.0.0,plugins/a_1.0.0.x.jar,4,false");
    expect(warnings.map(({ code }) => code)).toEqual(["other-bundle"]);
  });
});
