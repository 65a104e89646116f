import { WadkitError } from "../../base/error.ts";
import { defaultLimits, type Limits } from "../../base/limits.ts";
import { decodeText } from "../text/decode.ts";
import { bodyOf } from "./document-prolog.ts";
import type { XmlElement } from "./element.ts";

/**
 * Past this many characters the scanner is used, since fast-xml-parser needs some twenty times the text
 * in memory. The scanner knows no declared entities, so a document that has them is given more room.
 */
const largeDocument = { plain: 2 ** 15, withEntities: 2 ** 22 };

/** Reads a document, as bytes or as text, and gives its root. Throws unless it is well formed. */
export async function parseXml(
  source: Uint8Array | string,
  url: string,
  limits: Limits = defaultLimits,
): Promise<XmlElement> {
  if (source.length > limits.expandedBytes) {
    throw new WadkitError("limit", `the document is past the limit expandedBytes=${limits.expandedBytes}`, {
      url,
    });
  }
  const scan = async (bytes: Uint8Array): Promise<XmlElement> =>
    (await import("./document-scanned.ts")).scanTree(bytes, url, limits);
  if (typeof source !== "string" && source.length > largeDocument.plain && startsPlainly(source))
    return scan(source);
  const text = typeof source === "string" ? source : decodeText(source, { url, xml: true });
  const body = bodyOf(text, url);
  const hasEntities = body.doctype.includes("<!ENTITY");
  // fast-xml-validator cannot even be imported without Node's Buffer, so in a browser the scanner checks.
  const hasValidator = "Buffer" in globalThis;
  const isLarge = text.length > largeDocument[hasEntities ? "withEntities" : "plain"];
  if (isLarge || !(hasValidator || hasEntities)) return scan(new TextEncoder().encode(body.text));
  if (hasValidator) (await import("./document-syntax.ts")).checkSyntax(body.text, url);
  else await scan(new TextEncoder().encode(body.text.replace(/&[^\s#&;<>"']+;/g, "&amp;")));
  const { buildTree } = await import("./document-tree.ts");
  return buildTree(body, url, limits.xmlDepth);
}

/** A document that starts as ours do has no prolog to skip, so it need never be in memory as text. */
function startsPlainly(bytes: Uint8Array): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  return /^<\?xml version="1\.0" encoding="UTF-8"\?>\r?\n<[a-z]/.test(start);
}

/** The elements directly within one, or only those of one local name. */
export function childElements(parent: XmlElement, name?: string): XmlElement[] {
  return parent.children.filter(
    (child): child is XmlElement => typeof child !== "string" && (name === undefined || child.name === name),
  );
}

/** All the text within an element, untrimmed. */
export function textOf(element: XmlElement): string {
  return element.children.map((child) => (typeof child === "string" ? child : textOf(child))).join("");
}
