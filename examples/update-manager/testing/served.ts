import { join } from "node:path";
import { onTestFinished } from "vitest";
import { checkout } from "../../../testing/outside.ts";
import { scratchFolder } from "../../../testing/scratch.ts";
import { createDemo } from "../server/demo.ts";
import { startServer } from "../server/server.ts";

export const example = join(checkout, "examples/update-manager");

export const demo = () => createDemo(join(example, "demo"), scratchFolder());

/** Serves the built page until the test ends, and gives its URL. */
export async function serve(sources) {
  const { url, close } = await startServer(sources, join(example, "dist/public"));
  onTestFinished(close);
  return url;
}

export const feed = (...entries) =>
  `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">${entries.join("")}</feed>`;

export function entry(label, { about = "", body = "" } = {}) {
  const [id, version] = label.split("/");
  const wad = `<u:wad id="${id}" version="${version}">${body}</u:wad>`;
  return `<entry>${about}<content type="application/xml">${wad}</content></entry>`;
}
