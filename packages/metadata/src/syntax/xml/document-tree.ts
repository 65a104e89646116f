import { XMLParser } from "fast-xml-parser";
import { locating } from "../../base/error.ts";
import { outermostScope, resolveNames, type Scope } from "./document-names.ts";
import type { XmlElement } from "./element.ts";
import { decodeContent } from "./scanner/characters.ts";

/** A node of fast-xml-parser's ordered output: its name is the key of its content. */
type ParsedNode = Readonly<Record<string | symbol, unknown>>;

const attributesKey = ":@";

/**
 * Parses well-formed text into elements, or gives nothing where the library balks at it, as it does at an
 * element named `constructor`. This module, with its library, is loaded only when first needed.
 */
export function buildTree(written: string, url: string, maxDepth: number): XmlElement | undefined {
  // The library would take a quote in a processing instruction for the start of a value.
  const text = written.replace(/<!\[CDATA\[.*?\]\]>|(<!--.*?-->|<\?.*?\?>)/gs, (whole, aside) =>
    aside ? `<!--${whole.replace(/[^\n]+/g, "")}-->` : whole,
  );
  const position = XMLParser.getMetaDataSymbol() as symbol;
  let line = 1;
  let nextBreak = text.indexOf("\n");

  function toElement(node: ParsedNode, outer: Scope): XmlElement {
    const { startIndex } = node[position] as { startIndex: number };
    for (; nextBreak >= 0 && nextBreak < startIndex; line++) nextBreak = text.indexOf("\n", nextBreak + 1);
    const location = { url, line };
    return locating(location, () => {
      const written = Object.entries((node[attributesKey] ?? {}) as Record<string, string>).map(
        ([key, raw]) => [key.slice(1), decodeContent(raw, "attribute")] as const,
      );
      const tag = nameOf(node);
      const { scope, ...named } = resolveNames(tag, written, outer);
      const children = (node[tag] as ParsedNode[]).map((child) => toChild(child, scope));
      return { ...named, children, line: location.line };
    });
  }

  function toChild(node: ParsedNode, scope: Scope): XmlElement | string {
    if ("#text" in node) return decodeContent(node["#text"] as string, "text");
    if ("#cdata" in node) return (node["#cdata"] as ParsedNode[])[0]["#text"] as string;
    return toElement(node, scope);
  }

  const root = parse(text, maxDepth).find((node) => position in node);
  return root && toElement(root, outermostScope());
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
    onDangerousProperty: (name) => name,
  });
  try {
    return parser.parse(text);
  } catch {
    return [];
  }
}

function nameOf(node: ParsedNode): string {
  const [first, second] = Object.keys(node);
  return first === attributesKey ? second : first;
}
