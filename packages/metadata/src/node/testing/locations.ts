import { bundleJar } from "../../../../../testing/bundle-jar.ts";
import { serve } from "../../../../../testing/server.ts";
import { unit } from "../../formats/p2/testing/site.ts";
import { unitLabel } from "../../model/unit.ts";
import { loadRepositories } from "../load.ts";

export const load = (locations, options) =>
  loadRepositories([locations].flat(), { environment: {}, ...options });
export const labels = async (locations, options) =>
  (await load(locations, options)).units.map(unitLabel).sort();
export const key = (id) => `<artifact classifier='osgi.bundle' id='${id}' version='1.0.0'`;
export const bundleUnit = (id) => unit(id, `<artifacts>${key(id)}/></artifacts>`);
export const artifacts = (entries, before = "") =>
  `<repository>${before}<artifacts>${entries}</artifacts></repository>`;
export const jar = (id, headers = {}) =>
  bundleJar({ "Bundle-SymbolicName": id, "Bundle-Version": "1.0.0", ...headers });
export const page = "<!DOCTYPE html><title>Hello</title>";

/** Serves files by path, with ranges if asked to, and counts the bytes that it sends. */
export async function site(
  files,
  { ranges = false, absent = (response) => response.writeHead(404).end() } = {},
) {
  const sent = { bytes: 0 };
  const server = await serve((response, { url, headers }) => {
    if (!(url.slice(1) in files)) return absent(response, url);
    const whole = Buffer.from(files[url.slice(1)]);
    const [, from, to] = (ranges && /^bytes=(\d*)-(\d*)$/.exec(headers.range)) || [];
    const start = from ? Number(from) : to ? Math.max(0, whole.length - to) : 0;
    const part = whole.subarray(start, from && to ? Number(to) + 1 : undefined);
    if (from !== undefined)
      response.writeHead(206, {
        "content-range": `bytes ${start}-${start + part.length - 1}/${whole.length}`,
      });
    sent.bytes += part.length;
    response.end(part);
  });
  return { ...server, sent };
}
