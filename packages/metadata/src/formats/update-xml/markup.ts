import type { XmlElement } from "../../syntax/xml/element.ts";

const blocks = /^(p|div|h[1-6]|ul|ol|dl|pre|blockquote|table)$/;

let HtmlParser: typeof import("htmlparser2").Parser | undefined;

/** Loads the HTML parser if a document has a use for it. Few have. */
export async function prepareForHtml(root: XmlElement): Promise<void> {
  const holdsHtml = (node: XmlElement | string, depth: number): boolean =>
    typeof node !== "string" &&
    ((node.name !== "link" && /(?<!x)html/i.test(node.attributes.get("type") ?? "")) ||
      (depth > 0 && node.children.some((child) => holdsHtml(child, depth - 1))));
  if (!HtmlParser && holdsHtml(root, 3)) HtmlParser = (await import("htmlparser2")).Parser;
}

/** HTML as plain text, with its paragraphs, line breaks and list items kept apart. It needs `prepareForHtml`. */
export function htmlToText(html: string): string {
  if (!HtmlParser) throw new Error("the HTML parser is not loaded");
  const parts: string[] = [];
  let isHidden = false;
  const atTag = (name: string, isStart: boolean): void => {
    if (name === "script" || name === "style") isHidden = isStart;
    parts.push(gapAt(name, isStart));
  };
  new HtmlParser({
    onopentagname: (name) => atTag(name, true),
    onclosetag: (name) => atTag(name, false),
    ontext: (text) => isHidden || parts.push(text.replace(/[ \t\n\r\f]+/g, " ")),
  }).end(html);
  return tidy(parts.join(""));
}

/** The same for markup that is already a tree. */
export function xhtmlToText(root: XmlElement): string {
  const flatten = (node: XmlElement | string): string => {
    if (typeof node === "string") return node.replace(/\s+/g, " ");
    if (node.name === "script" || node.name === "style") return "";
    return gapAt(node.name, true) + node.children.map(flatten).join("") + gapAt(node.name, false);
  };
  return tidy(flatten(root));
}

function gapAt(name: string, isStart: boolean): string {
  if (blocks.test(name)) return "\n\n";
  if (!isStart) return "";
  if (name === "li") return "\n- ";
  if (name === "td" || name === "th") return " ";
  return /^(br|tr|dt|dd)$/.test(name) ? "\n" : "";
}

function tidy(text: string): string {
  return text
    .replace(/ +/g, " ")
    .replace(/ ?\n ?/g, "\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}
