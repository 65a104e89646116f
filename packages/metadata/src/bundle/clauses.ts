// The value of an OSGi header is a list of clauses, each with names and then parameters:
//
//     a.b;a.c;version="[1,2)";resolution:=optional, d;sizes:List<Long>="1,2"
//     └names┘ └─ attribute ─┘ └─── directive ────┘    └─ typed attribute ──┘
import { quote, WadkitError } from "../error.ts";
import type { AttributeValue, Scalar } from "../model/filter-match.ts";
import { parseVersion } from "../model/version.ts";

export interface Clause {
  readonly names: readonly string[];
  /** Strings, unless they declare a type. */
  readonly attributes: ReadonlyMap<string, AttributeValue>;
  readonly directives: ReadonlyMap<string, string>;
}

const parameterPattern = /^([^\s:="()<>~]+)\s*(?:(:)\s*([^\s="][^="]*)?)?=(.*)$/s;

export function parseClauses(header: string): Clause[] {
  return header.trim() === "" ? [] : splitOutsideQuotes(header, ",").map(parseClause);
}

/** The items of a directive such as `uses:="a, b"`. */
export function commaList(text: string | undefined): string[] {
  return (text ?? "").split(",").flatMap((item) => item.trim() || []);
}

/** An attribute as text, whatever type it declares. */
export function textAttribute({ attributes }: Clause, key: string): string | undefined {
  const text = (value: Scalar): string => (typeof value === "object" ? value.text : String(value));
  const value = attributes.get(key);
  return value === undefined ? undefined : [value].flat().map(text).join(",");
}

/** The framework ignores a clause with any other `effective:=`, such as the services that a bundle uses. */
export function isForResolver({ directives }: Clause): boolean {
  return (directives.get("effective") ?? "resolve") === "resolve";
}

function parseClause(clause: string): Clause {
  const names: string[] = [];
  const attributes = new Map<string, AttributeValue>();
  const directives = new Map<string, string>();
  for (const part of splitOutsideQuotes(clause, ";")) {
    if (part === "") throw malformed('there is nothing before or after a "," or ";"');
    const parameter = parameterPattern.exec(part);
    if (parameter) {
      const [, key, colon, type, value] = parameter;
      if (type) attributes.set(key, typedValue(type, withoutQuotes(value)));
      else (colon ? directives : attributes).set(key, unescaped(withoutQuotes(value)));
    } else if (attributes.size + directives.size > 0) {
      throw malformed(`expected KEY=VALUE or KEY:=VALUE, not ${quote(part)}`);
    } else {
      names.push(parseName(part));
    }
  }
  if (names.length === 0) throw malformed(`${quote(clause)} does not start with a name`);
  return { names, attributes, directives };
}

function parseName(text: string): string {
  const name = withoutQuotes(text).trim();
  if (/^[^\s\p{Cc}=[\]()]+$/u.test(name)) return name;
  const advice = /^[\w.-]+[\])]$/.test(name) ? "; a version range needs quotes around it" : "";
  throw malformed(`${quote(text)} is not a name${advice}`);
}

export function splitOutsideQuotes(text: string, separator: string): string[] {
  const parts: string[] = [];
  let start = 0;
  let opening = -1;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '"') opening = opening < 0 ? at : -1;
    else if (opening >= 0 && text[at] === "\\") at++;
    else if (opening < 0 && text[at] === separator) {
      parts.push(text.slice(start, at).trim());
      start = at + 1;
    }
  }
  if (opening >= 0) throw malformed(`a quotation mark is never closed: ${quote(text.slice(opening))}`);
  return [...parts, text.slice(start).trim()];
}

export function withoutQuotes(written: string): string {
  const text = written.trim();
  const inner = text.startsWith('"') && text.endsWith('"') ? text.slice(1, -1) : text;
  if (inner.replace(/\\./gs, "").includes('"')) throw malformed(`a "," or ";" is missing in ${quote(text)}`);
  return inner;
}

/** Any other backslash belongs to the value, as in a filter's `\(`. */
function unescaped(text: string): string {
  return text.replace(/\\(["\\])/g, "$1");
}

function typedValue(written: string, text: string): AttributeValue {
  const type = written.replace(/\s/g, "");
  const list = /^list(?:<(\w+)>)?$/i.exec(type);
  if (!list) return scalar(type, unescaped(text));
  const items = text.match(/(?:\\.|[^,])+/gs) ?? [];
  return items.map((item) => scalar(list[1] ?? "String", item.replace(/\\(.)/gs, "$1").trim()));
}

function scalar(type: string, text: string): Scalar {
  switch (type.toLowerCase()) {
    case "string":
    case "uri":
      return text;
    case "version":
      return parseVersion(text);
    case "long":
    case "double":
      if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
      throw malformed(`${quote(text)} is not a number`);
    default:
      throw malformed(`${quote(type)} is not a type such as String, Version, Long, Double or List<String>`);
  }
}

function malformed(reason: string): WadkitError {
  return new WadkitError("malformed", reason);
}
