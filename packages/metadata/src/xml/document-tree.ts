import { XMLParser } from "fast-xml-parser";
import { locating, quote, WadkitError } from "../error.ts";
import { type XmlElement, xmlNamespace } from "./document.ts";
import { createEntityDecoder } from "./document-entities.ts";
import { wellFormedBody } from "./document-syntax.ts";

/** A node of fast-xml-parser's ordered output: its name is the key of its content. */
type ParsedNode = Readonly<Record<string | symbol, unknown>>;

/** Namespaces by prefix, innermost declarations first. The default namespace has the empty prefix. */
interface Scope {
  readonly declared: ReadonlyMap<string, string>;
  readonly outer?: Scope;
}

const attributesKey = ":@";

/** Parses text into elements. This module, with the XML libraries, is loaded only when first needed. */
export function buildTree(source: string, url: string, maxDepth: number): XmlElement {
  const { text, doctype } = wellFormedBody(source.replace(/\r\n?/g, "\n"), url);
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
      const scope = scopeOf(written, outer);
      const attributes = new Map<string, string>();
      for (const [key, value] of written) {
        if (isDeclaration(key)) continue;
        attributes.set(key.includes(":") ? `{${namespaceOf(key, scope)}}${localName(key)}` : key, value);
      }
      const tag = nameOf(node);
      const namespace = namespaceOf(tag, scope);
      const children = (node[tag] as ParsedNode[]).map((child) => toChild(child, scope, depth + 1));
      return { namespace, name: localName(tag), attributes, children, line: location.line };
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
  return toElement(root, { declared: new Map([["xml", xmlNamespace]]) }, 1);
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

function isDeclaration(attribute: string): boolean {
  return attribute === "xmlns" || attribute.startsWith("xmlns:");
}

function scopeOf(attributes: readonly (readonly [string, string])[], outer: Scope): Scope {
  const declarations = attributes.filter(([key]) => isDeclaration(key));
  if (declarations.length === 0) return outer;
  return {
    declared: new Map(declarations.map(([key, uri]) => [key.slice("xmlns:".length), uri.trim()])),
    outer,
  };
}

function namespaceOf(qualified: string, innermost: Scope): string {
  const prefix = qualified.slice(0, Math.max(0, qualified.indexOf(":")));
  for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) {
    const namespace = scope.declared.get(prefix);
    if (namespace !== undefined) return namespace;
  }
  if (prefix === "") return "";
  throw new WadkitError(
    "malformed",
    `the prefix of ${quote(qualified)} is not declared by an xmlns:${prefix}`,
  );
}

function localName(qualified: string): string {
  return qualified.slice(qualified.indexOf(":") + 1);
}
