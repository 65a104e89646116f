import { WadkitError } from "../../base/error.ts";
import { parseUrl, withoutCredentials } from "../../base/urls.ts";
import { childElements, parseXml } from "../../syntax/xml/document.ts";
import type { XmlElement } from "../../syntax/xml/element.ts";
import type { ReadContext } from "../format.ts";
import type { ArtifactIndex, LocateArtifact } from "./artifacts.ts";

/** The list is in order of nearness, and the repository itself is the last resort. */
const mostMirrors = 3;

/** Adds the mirrors that `p2.mirrorsURL` lists, to the artifacts whose checksum will show what a mirror sent. */
export async function withSiteMirrors(
  { locate, properties }: ArtifactIndex,
  indexUrl: string,
  context: ReadContext,
): Promise<LocateArtifact> {
  const list = properties.get("p2.mirrorsURL")?.trim();
  if (!list || !/^https?:/i.test(indexUrl)) return locate;
  const base = (properties.get("p2.mirrorsBaseURL")?.trim() || new URL(".", indexUrl).href).replace(
    /\/?$/,
    "/",
  );
  const mirrors = await readMirrors(list, indexUrl, context).catch((error: unknown) => {
    if (!(error instanceof WadkitError) || error.code === "aborted") throw error;
    context.warn({
      code: "no-site-mirrors",
      message: `its mirrors are not used: ${error.message}`,
      location: { url: indexUrl },
    });
    return [];
  });
  return (key) => {
    const source = locate(key);
    if (mirrors.length === 0 || !source?.checksums || !source.url?.startsWith(base)) return source;
    const path = source.url.slice(base.length);
    return { ...source, mirrors: mirrors.map((mirror) => mirror.replace(/\/?$/, "/") + path) };
  };
}

async function readMirrors(written: string, indexUrl: string, context: ReadContext): Promise<string[]> {
  const url = parseUrl(written, indexUrl);
  if (!url.searchParams.has("format")) url.search += `${url.search ? "&" : ""}format=xml`;
  const found = await context.get(url.href, indexUrl);
  if (!found) throw new WadkitError("not-found", "there is no such list of mirrors", { url: url.href });
  const within = (element: XmlElement): string[] =>
    element.name === "mirror"
      ? [element.attributes.get("url")?.trim() ?? ""]
      : childElements(element).flatMap(within);
  return within(await parseXml(found.bytes, found.url, context.limits))
    .filter((mirror) => /^https?:/i.test(mirror) && URL.canParse(mirror))
    .map(withoutCredentials)
    .slice(0, mostMirrors);
}
