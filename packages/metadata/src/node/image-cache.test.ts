import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeEach, expect, it, vi } from "vitest";
import { damagedCopies, runs } from "../../../../testing/fuzz.ts";
import { scratchFolder } from "../../../../testing/scratch.ts";
import { content, everyConstruct, loadSite, type SiteOptions, unit } from "../formats/p2/testing/site.ts";
import { copyUnit } from "../model/unit.ts";
import { Scanner } from "../syntax/xml/scanner/scanner.ts";
import { diskImageCache, imagesWritten } from "./image-cache.ts";

let folder = "";
beforeEach(() => {
  folder = scratchFolder();
});

const cached = (maxBytes = 1e9): SiteOptions => ({
  cache: diskImageCache(folder, { maxBytes, minSourceBytes: 0 }),
});
const images = (): string[] =>
  readdirSync(join(folder, "images")).map((name) => join(folder, "images", name));

async function answer(options?: SiteOptions, text = everyConstruct): Promise<unknown> {
  const { units, warnings } = await loadSite({ [`${options?.start ?? ""}content.xml`]: text }, options);
  await imagesWritten();
  return { units: units.map((one) => copyUnit(one)), warnings };
}

it("gives the same units and warnings without scanning again, wherever the file has moved", async () => {
  const expected = await answer({ start: "moved/" });
  await answer(cached());
  const scans = vi.spyOn(Scanner.prototype, "finish");
  expect(await answer({ ...cached(), start: "moved/" })).toEqual(expected);
  expect(scans).not.toHaveBeenCalled();
  scans.mockRestore();
});

it("is not fooled by changed content, changed limits, or another file's image", async () => {
  const other = content(unit("other"));
  await answer(cached());
  const [first] = images();
  expect(await answer(cached(), other)).toEqual(await answer({}, other));
  for (const path of images()) writeFileSync(path, readFileSync(first));
  expect(await answer(cached(), other)).toEqual(await answer({}, other));
  await expect(answer({ ...cached(), limits: { xmlDepth: 3 } })).rejects.toMatchObject({ code: "limit" });
});

it("gives the same answer however its file is damaged", async () => {
  const expected = await answer(cached());
  const [path] = images();
  await fc.assert(
    fc.asyncProperty(damagedCopies(readFileSync(path)), async (copy) => {
      writeFileSync(path, copy);
      expect(await answer(cached())).toEqual(expected);
    }),
    runs(400, 20060921),
  );
});

it("does without a folder that cannot be written", async () => {
  writeFileSync(join(folder, "images"), "in the way");
  expect(await answer(cached())).toEqual(await answer());
});

it("leaves one whole file when several loads write at once", async () => {
  const answers = await Promise.all([1, 2, 3].map(() => answer(cached())));
  expect(answers).toEqual(Array(3).fill(await answer()));
  expect(images()).toHaveLength(1);
});

it("removes the image that was used longest ago, and no file but its own", async () => {
  const [a, b, c] = ["a", "b", "c"].map((id) => content(unit(id)));
  await answer(cached(), a);
  const [imageOfA] = images();
  await answer(cached(), b);
  writeFileSync(join(folder, "images", "notes.txt"), "mine");
  const before = images();
  for (const path of before) utimesSync(path, 1, 1);
  await answer(cached(), a);
  await answer(cached(2 * statSync(imageOfA).size), c);
  expect(images().filter((path) => before.includes(path))).toEqual([
    imageOfA,
    join(folder, "images", "notes.txt"),
  ]);
});
