// What a second load may leave out, and what it must still notice.
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { folderWith, scratchFolder } from "../../../../testing/scratch.ts";
import { serveFolder } from "../../../../testing/server.ts";
import { content, unit } from "../formats/p2/testing/site.ts";
import { unitLabel } from "../model/unit.ts";
import { imagesWritten } from "./image-cache.ts";
import { inspectRepositories, loadRepositories } from "./load.ts";
import { convertRepository } from "./publish.ts";
import { createNodeTransport } from "./transport/transport.ts";

const ids = Array.from({ length: 400 }, (_, i) => `u${1000 + i}`);
const release = (...more) => content([...ids, ...more].map((id) => unit(id)).join(""));

afterEach(() => vi.useRealTimers());

describe("a local file", () => {
  function site() {
    const [folder, cache] = [folderWith({ "content.xml": release("old") }), scratchFolder()];
    const path = join(folder, "content.xml");
    const load = async () => {
      const { units } = await loadRepositories([folder], { cache });
      await imagesWritten();
      return units.at(-1).id;
    };
    const isKnown = async () =>
      (await createNodeTransport({ cache }).get(`file://${path}`, { mayDefer: true })).known !== undefined;
    return { path, cache, load, isKnown };
  }
  const later = () => vi.setSystemTime(Date.now() + 5000);

  it("is not read again once it has stood unchanged for a while", async () => {
    const { load, isKnown } = site();
    await load();
    expect(await isKnown()).toBe(false);
    later();
    await load();
    expect([await isKnown(), await load()]).toEqual([true, "old"]);
  });

  it("is read again after a change that keeps its size and its time", async () => {
    const { path, load } = site();
    utimesSync(path, 1e9, 1e9);
    later();
    await load();
    const { ctimeMs } = statSync(path);
    while (statSync(path).ctimeMs === ctimeMs) {
      writeFileSync(path, release("new"));
      utimesSync(path, 1e9, 1e9);
    }
    expect(await load()).toBe("new");
  });

  it.each(["images", "stamps"])("is read after all when the cache's %s are damaged", async (part) => {
    const { cache, load } = site();
    later();
    await load();
    const [file] = readdirSync(join(cache, part)).map((name) => join(cache, part, name));
    const bytes = readFileSync(file);
    for (let at = 0; at < bytes.length; at += Math.ceil(bytes.length / 20)) {
      writeFileSync(file, bytes.with(at, bytes[at] ^ 1));
      expect(await load()).toBe("old");
    }
  });
});

describe("a converted site on a server", () => {
  async function site() {
    const folder = folderWith({ "p2/content.xml": release() });
    const { url, requests } = await serveFolder(folder);
    const options = { cache: scratchFolder(), environment: {} };
    const convert = () => convertRepository(`${url}p2/`, join(folder, "site"), { environment: {} });
    const asked = async (read) => {
      requests.length = 0;
      const { units } = await read([`${url}site/`], options);
      await imagesWritten();
      return { labels: units.map(unitLabel), count: requests.length };
    };
    await convert();
    return { folder, convert, asked };
  }

  it("takes one request when nothing is new, and two when one unit is", async () => {
    const { folder, convert, asked } = await site();
    const first = await asked(loadRepositories);
    expect(first.count).toBeGreaterThan(4);
    expect(await asked(loadRepositories)).toEqual({ labels: first.labels, count: 1 });

    writeFileSync(
      join(folder, "p2/content.xml"),
      release().replace("</units>", "<unit id='u1200' version='2.0.0'/></units>"),
    );
    await convert();
    const next = await asked(loadRepositories);
    expect([next.count, next.labels.filter((label) => !first.labels.includes(label))]).toEqual([
      2,
      ["u1200/2.0.0"],
    ]);
  });

  it("is asked for whole by a validation, which judges what is served now", async () => {
    const { asked } = await site();
    const { count } = await asked(loadRepositories);
    expect((await asked(inspectRepositories)).count).toBe(count);
  });
});
