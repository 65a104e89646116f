import { execFile } from "node:child_process";
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { folderWith, scratchFolder } from "../../../../testing/scratch.ts";
import { serve } from "../../../../testing/server.ts";
import { feed, pointer, wad } from "../formats/update-xml/testing/documents.ts";

const program = `
  import { loadRepositories } from "./load.ts";
  loadRepositories([process.argv[2]], { environment: {} })
    .then(({ units }) => units[0].details.description.text.length + " characters", (error) => error.code + ": " + error.reason)
    .then((outcome) => console.log(JSON.stringify({ outcome, kilobytes: process.resourceUsage().maxRSS })));`;

/** Loads under the default limits, in a process that has a small heap and is killed if it runs on. */
async function loadCapped(location: string): Promise<string> {
  const outfile = join(scratchFolder(), "load.cjs");
  const stdin = { contents: program, resolveDir: fileURLToPath(new URL(".", import.meta.url)) };
  buildSync({ stdin, outfile, bundle: true, platform: "node", logLevel: "error" });
  const args = ["--max-old-space-size=128", outfile, location];
  const { outcome, kilobytes } = JSON.parse(
    (await promisify(execFile)(process.execPath, args, { timeout: 60_000 })).stdout,
  );
  expect(kilobytes).toBeLessThan(300_000);
  return outcome;
}

const described = (summary: string): string => feed(wad("a", "", `<summary>${summary}</summary>`));
const laughs = Array.from({ length: 30 }, (_, n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`).join("");

describe("under a cap on memory and time", () => {
  it.each([
    ["a million ampersands load", () => described("&amp;".repeat(1e6)), "1000000 characters"],
    ["a very long text loads", () => described("x".repeat(1e7)), "10000000 characters"],
    [
      "nested entities are refused",
      () => `<!DOCTYPE feed [<!ENTITY e0 "ha">${laughs}]>${described("&e30;")}`,
      "refused",
    ],
    [
      "a much used entity is refused",
      () => `<!DOCTYPE feed [<!ENTITY e "${"x".repeat(1e5)}">]>${described("&e;".repeat(1e5))}`,
      "limit",
    ],
    ["deep elements are refused", () => described("<a>".repeat(1e6) + "</a>".repeat(1e6)), "xmlDepth=200"],
    [
      "a deep filter is refused",
      () => feed(wad("a", `<u:requires id="b" filter="${"(!".repeat(1e6)}"/>`)),
      "filterDepth=100",
    ],
  ])("%s", async (_name, document, outcome) => {
    expect(await loadCapped(folderWith({ "UPDATE.XML": document() }))).toContain(outcome);
  });

  it("a huge file is refused unread", async () => {
    const folder = folderWith({ "UPDATE.XML": "" });
    truncateSync(join(folder, "UPDATE.XML"), 300 * 2 ** 20);
    expect(await loadCapped(folder)).toContain("documentBytes");
  });

  it("a response that expands to gigabytes is refused", async () => {
    const bomb = Buffer.concat(new Array(200).fill(gzipSync(Buffer.alloc(2 ** 24, " "))));
    const { url } = await serve((response) =>
      response.writeHead(200, { "content-encoding": "gzip" }).end(bomb),
    );
    expect(await loadCapped(url)).toContain("expandedBytes");
  });

  it("cwads that nest without end are refused", async () => {
    const { url } = await serve((response) => response.end(feed(pointer("a/UPDATE.XML"))));
    expect(await loadCapped(url)).toContain("collectionDepth=1000");
  });
});
