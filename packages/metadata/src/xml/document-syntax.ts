import { SyntaxValidator } from "fast-xml-validator";
import { WadkitError } from "../error.ts";

/** A document from its root element on, with empty lines in place of what came before. */
export interface Body {
  readonly text: string;
  /** The document type declaration, or nothing. */
  readonly doctype: string;
}

/** Checks that text with LF line ends is well formed, which fast-xml-parser takes on trust. */
export function wellFormedBody(text: string, url: string): Body {
  const fail = (reason: string, line?: number, column?: number): never => {
    throw new WadkitError("malformed", reason, { url, line, column });
  };
  if (!/\S/.test(text)) fail("the document is empty", 1);
  const { end, doctype } = skipProlog(text);
  const line = countLines(text.slice(0, end));
  if (/^<!doctype\s+html/i.test(doctype) || /^<(html|head|body)[\s>]/i.test(text.slice(end, end + 6))) {
    fail(
      "this is an HTML page, not metadata: the server may want you to sign in, or the address is wrong",
      line,
    );
  }
  if (end < text.length && text[end] !== "<") fail('this is not XML: it does not start with "<"', line);

  const indent = " ".repeat(end - (text.slice(0, end).lastIndexOf("\n") + 1));
  const body = "\n".repeat(line - 1) + indent + text.slice(end);
  try {
    SyntaxValidator.validate(body, { multipleRoots: false, invalidCharSequence: { attrLt: true } });
  } catch (error) {
    const { message, line, col } = error as Error & { line?: number; col?: number };
    if (isCutShort(text, end)) {
      fail(
        "the document ends before its root element is closed: it may be truncated",
        countLines(text.trimEnd()),
      );
    }
    fail(`the XML is not well formed: ${message.slice(0, 200)}`, line, col);
  }
  return { text: body, doctype };
}

/** The prolog is skipped here so that neither library sees a DOCTYPE, and so that blank lines may precede it. */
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

function isCutShort(text: string, rootStart: number): boolean {
  const [, root, selfClosed] =
    /^<([^\s/>]*)[^<>]*?(\/)?(?:>|<|$)/.exec(text.slice(rootStart, rootStart + 2000)) ?? [];
  if (root === undefined) return true;
  const close = text.lastIndexOf(`</${root}`);
  return !selfClosed && (close < 0 || !text.includes(">", close));
}

function countLines(text: string): number {
  let lines = 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
  return lines;
}
