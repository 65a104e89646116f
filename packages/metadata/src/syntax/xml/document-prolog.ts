import { WadkitError } from "../../base/error.ts";
import { webPage } from "../text/sniff.ts";

/** A document from its root element on, with LF line ends, and with blanks in place of what came before. */
export interface Body {
  readonly text: string;
  /** The document type declaration, or nothing. */
  readonly doctype: string;
}

/** Throws, in the user's terms, for text that is plainly no XML document. */
export function bodyOf(source: string, url: string): Body {
  const text = source.replace(/\r\n?/g, "\n");
  const { end, doctype } = skipProlog(text);
  const line = countLines(text.slice(0, end));
  const fail = (reason: string, at: number = line): never => {
    throw new WadkitError("malformed", reason, { url, line: at });
  };
  if (!/\S/.test(text)) fail("the document is empty", 1);
  if (/^<!doctype\s+html/i.test(doctype) || /^<(html|head|body)[\s>]/i.test(text.slice(end, end + 6))) {
    fail(webPage);
  }
  if (end < text.length && text[end] !== "<") fail('this is not XML: it does not start with "<"');
  const indent = " ".repeat(end - (text.slice(0, end).lastIndexOf("\n") + 1));
  return { text: "\n".repeat(line - 1) + indent + text.slice(end), doctype };
}

/** The prolog is skipped here so that no parser sees a DOCTYPE, and so that blank lines may precede it. */
function skipProlog(text: string): { end: number; doctype: string } {
  let end = 0;
  let doctype = "";
  for (;;) {
    while (/\s/.test(text.charAt(end))) end++;
    const isDoctype = doctype === "" && text.slice(end, end + 9).toUpperCase() === "<!DOCTYPE";
    const next = isDoctype ? endOfDoctype(text, end) : endOfAside(text, end);
    if (next === undefined) return { end, doctype };
    if (isDoctype) doctype = text.slice(end, next);
    end = next;
  }
}

/** The end of the comment or processing instruction that starts at `at`, if one does. */
function endOfAside(text: string, at: number): number | undefined {
  const close = text.startsWith("<!--", at) ? "-->" : text.startsWith("<?", at) ? "?>" : undefined;
  return close === undefined ? undefined : after(text, close, at + 2);
}

function endOfDoctype(text: string, start: number): number | undefined {
  let open = 0;
  let at: number | undefined = start;
  while (at !== undefined && at < text.length) {
    const character: string = text[at];
    if (character === '"' || character === "'") at = after(text, character, at + 1);
    else if (text.startsWith("<!--", at)) at = endOfAside(text, at);
    else {
      at++;
      if (character === "<") open++;
      if (character === ">" && --open === 0) return at;
    }
  }
  return undefined;
}

function after(text: string, close: string, from: number): number | undefined {
  const found = text.indexOf(close, from);
  return found < 0 ? undefined : found + close.length;
}

export function countLines(text: string): number {
  let lines = 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
  return lines;
}
