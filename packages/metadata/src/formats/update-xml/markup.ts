import type { XmlElement } from "../../syntax/xml/element.ts";

const blocks = /^(p|div|h[1-6]|ul|ol|dl|pre|blockquote|table)$/;

/** The names of HTML's entities for U+00A0 to U+00FF, in order. */
const latin1 =
  "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute " +
  "micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig " +
  "Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash " +
  "Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute " +
  "ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc " +
  "uuml yacute thorn yuml";
const otherNames = "amp lt gt quot apos ndash mdash lsquo rsquo ldquo rdquo bull hellip euro trade";
const otherCharacters = "&<>\"'–—‘’“”•…€™";

/** HTML as plain text, with its paragraphs, line breaks and list items kept apart. */
export function htmlToText(html: string): string {
  const visible = html
    .replace(/<!--.*?(-->|$)|<(script|style)\b.*?(<\/\2\s*>|$)/gis, "")
    .replace(/\s+/g, " ");
  const text = visible.replace(
    /<(\/?)([a-z][a-z\d]*)(?:[\s/][^<>]*)?>/gi,
    (_tag, slash: string, name: string) => gapAt(name.toLowerCase(), slash === ""),
  );
  return tidy(
    text.replace(/&(#\d+|#x[\da-f]+|\w+);/gi, (reference, name: string) => entity(name) ?? reference),
  );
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

function entity(name: string): string | undefined {
  if (name[0] === "#") {
    const code = Number(`0${name.slice(1)}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
  }
  const other: string | undefined = otherCharacters[otherNames.split(" ").indexOf(name)];
  if (other) return other;
  const index = latin1.split(" ").indexOf(name);
  return index < 0 ? undefined : String.fromCharCode(0xa0 + index);
}

function tidy(text: string): string {
  return text
    .replace(/ +/g, " ")
    .replace(/ ?\n ?/g, "\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}
