import { SyntaxValidator } from "fast-xml-validator";
import { WadkitError } from "../../base/error.ts";
import { countLines } from "./document-prolog.ts";

/** Checks that a document's body is well formed, which fast-xml-parser takes on trust. */
export function checkSyntax(text: string, url: string): void {
  try {
    SyntaxValidator.validate(text, { multipleRoots: false, invalidCharSequence: { attrLt: true } });
  } catch (error) {
    if (isCutShort(text.trim())) {
      const reason = "the document ends before its root element is closed: it may be truncated";
      throw new WadkitError("malformed", reason, { url, line: countLines(text.trimEnd()) });
    }
    const { message, line, col: column } = error as Error & { line?: number; col?: number };
    throw new WadkitError("malformed", `the XML is not well formed: ${message.slice(0, 200)}`, {
      url,
      line,
      column,
    });
  }
}

function isCutShort(text: string): boolean {
  const [, root, selfClosed] = /^<([^\s/>]*)[^<>]*?(\/)?(?:>|<|$)/.exec(text.slice(0, 2000)) ?? [];
  if (root === undefined) return true;
  const close = text.lastIndexOf(`</${root}`);
  return !selfClosed && (close < 0 || !text.includes(">", close));
}
