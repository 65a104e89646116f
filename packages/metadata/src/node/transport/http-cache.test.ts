import { readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../../../../../testing/scratch.ts";
import { diskHttpCache } from "./http-cache.ts";

it("removes the copy that was used longest ago, and no file but its own", async () => {
  const folder = scratchFolder();
  const cache = diskHttpCache(folder, 25_000);
  const keep = (url) => cache.write(url, { url, bytes: new Uint8Array(10_000) });
  for (const url of ["a", "b"]) await keep(url);
  writeFileSync(join(folder, "http", "notes.txt"), "mine");
  for (const name of readdirSync(join(folder, "http"))) utimesSync(join(folder, "http", name), 1, 1);
  await cache.read("a");
  await keep("c");
  const copies = await Promise.all(["a", "b", "c"].map((url) => cache.read(url)));
  expect(copies.map((copy) => copy?.url)).toEqual(["a", undefined, "c"]);
  expect(readdirSync(join(folder, "http"))).toContain("notes.txt");
});
