import { XMLParser } from "fast-xml-parser";
import { locating, WadkitError } from "../../base/error.ts";
import { createEntityDecoder } from "./document-entities.ts";
import { outermostScope, resolveNames, type Scope } from "./document-names.ts";
import type { Body } from "./document-prolog.ts";
import type { XmlElement } from "./element.ts";

/** A node of fast-xml-parser's ordered output: its name is the key of its content. */
type ParsedNode = Readonly<Record<string | symbol, unknown>>;

const attributesKey = ":@";

/** Parses well-formed text into elements. This module, with its library, is loaded only when first needed. */
export function buildTree({ text, doctype }: Body, url: string, maxDepth: number): XmlElement {
  const decode = createEntityDecoder(doctype);
  const position = XMLParser.getMetaDataSymbol() as symbol;
  let line = 1;
  let nextBreak = text.indexOf("\n");

  function toElement(node: ParsedNode, outer: Scope, depth: number): XmlElement {
    const { startIndex } = node[position] as { startIndex: number };
    for (; nextBreak >= 0 && nextBreak < startIndex; line++) nextBreak = text.indexOf("\n", nextBreak + 1);
    const location = { url, line };
    return locating(location, () => {
      if (depth > maxDepth) throw tooDeep(maxDepth);
      const written = Object.entries((node[attributesKey] ?? {}) as Record<string, string>).map(
        ([key, raw]) => [key.slice(1), decode(raw.replace(/[\t\n]/g, " "))] as const,
      );
      const tag = nameOf(node);
      const { scope, ...named } = resolveNames(tag, written, outer);
      const children = (node[tag] as ParsedNode[]).map((child) => toChild(child, scope, depth + 1));
      return { ...named, children, line: location.line };
    });
  }

  function toChild(node: ParsedNode, scope: Scope, depth: number): XmlElement | string {
    if ("#text" in node) return decode(node["#text"] as string);
    if ("#cdata" in node) return (node["#cdata"] as ParsedNode[])[0]["#text"] as string;
    return toElement(node, scope, depth);
  }

  const [root, ...rest] = locating({ url }, () => parse(text, maxDepth)).filter((node) => !("#text" in node));
  if (!root || !(position in root) || rest.length > 0) {
    throw new WadkitError("malformed", "the XML is not well formed: it must have one root element", { url });
  }
  return toElement(root, outermostScope(), 1);
}

function parse(text: string, maxDepth: number): ParsedNode[] {
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: "@",
    ignorePiTags: true,
    cdataPropName: "#cdata",
    maxNestedTags: maxDepth,
    jPath: false,
    // Values stay as they are written: the defaults turn 1.10 into 1.1 and decode only some entities.
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
  });
  try {
    return parser.parse(text);
  } catch (error) {
    const { message } = error as Error;
    if (message.includes("nested tags")) throw tooDeep(maxDepth);
    throw new WadkitError("malformed", `the XML cannot be read: ${message.slice(0, 200)}`);
  }
}

function tooDeep(maxDepth: number): WadkitError {
  return new WadkitError("limit", `elements are nested past the limit xmlDepth=${maxDepth}`);
}

function nameOf(node: ParsedNode): string {
  const [first, second] = Object.keys(node);
  return first === attributesKey ? second : first;
}
