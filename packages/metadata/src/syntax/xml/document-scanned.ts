import { WadkitError } from "../../base/error.ts";
import type { Limits } from "../../base/limits.ts";
import { outermostScope } from "./document-names.ts";
import type { XmlElement } from "./element.ts";
import { ImageTree } from "./image-tree.ts";
import { countLineEnds } from "./scanner/characters.ts";
import type { XmlImage } from "./scanner/image.ts";
import { scanXml } from "./scanner/scan.ts";

/** The root of a document in UTF-8. */
export async function scanDocument(
  bytes: Uint8Array,
  url: string,
  limits: Limits,
  keepsApart: boolean,
): Promise<XmlElement> {
  const image = await imageOf(bytes, url, limits, keepsApart);
  return new ImageTree(image, url).element(image.root, outermostScope());
}

async function imageOf(
  bytes: Uint8Array,
  url: string,
  limits: Limits,
  keepsApart: boolean,
): Promise<XmlImage> {
  try {
    return await scanXml([bytes], { url, limits, isDocument: true, keepsApart });
  } catch (error) {
    if (!(error instanceof WadkitError) || error.code !== "malformed" || /UTF-8/.test(error.reason))
      throw error;
    const text = new TextDecoder().decode(bytes).trimEnd();
    if (!isCutShort(text))
      throw new WadkitError("malformed", `the XML is not well formed: ${error.reason}`, error.location);
    const reason = "the document ends before its root element is closed: it may be truncated";
    throw new WadkitError("malformed", reason, { url, line: countLineEnds(text) + 1 });
  }
}

function isCutShort(text: string): boolean {
  const start = text.slice(Math.max(0, text.search(/<[^?]/))).slice(0, 2000);
  const [, root, selfClosed] = /^<([^\s/>]*)[^<>]*?(\/)?(?:>|<|$)/.exec(start) ?? [];
  if (root === undefined) return true;
  const close = text.lastIndexOf(`</${root}`);
  return !selfClosed && (close < 0 || !text.includes(">", close));
}
