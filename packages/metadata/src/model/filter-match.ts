import type { Comparison, Filter } from "./filter.ts";
import { compareVersions, readAnyVersion, type Version } from "./version.ts";

/** A value that a filter can test. The filter's literal is converted to the value's type. */
export type AttributeValue = string | number | Version | readonly (string | number | Version)[];

export type Scalar = Exclude<AttributeValue, readonly unknown[]>;

/** Whether a filter holds for the values that `lookUp` gives. A test of an absent value is false. */
export function matchesFilter(filter: Filter, lookUp: (key: string) => AttributeValue | undefined): boolean {
  switch (filter.op) {
    case "&":
    case "|": {
      const { op, operands } = filter;
      for (let i = 0; i < operands.length; i++)
        if (matchesFilter(operands[i], lookUp) === (op === "|")) return op === "|";
      // p2 reads an empty "(|)" as no condition at all, and real repositories hold some.
      return op === "&" || operands.length === 0;
    }
    case "!":
      return !matchesFilter(filter.operand, lookUp);
    default: {
      const value = lookUp(filter.key);
      if (value === undefined) return false;
      if (filter.op === "*" && filter.parts.join("") === "") return true;
      if (!isList(value)) return compares(filter, value);
      for (let i = 0; i < value.length; i++) if (compares(filter, value[i])) return true;
      return false;
    }
  }
}

function isList(value: AttributeValue): value is readonly Scalar[] {
  return Array.isArray(value);
}

function compares(test: Comparison, value: Scalar): boolean {
  if (test.op === "*") return typeof value === "string" && matchesPattern(test.parts, value);
  if (test.op === "~=" && typeof value === "string") return roughly(value) === roughly(test.value);
  const order = compareToLiteral(value, test.value);
  if (test.op === ">=") return order >= 0;
  return test.op === "<=" ? order <= 0 : order === 0;
}

/** One literal is tested against each version of a long list in turn. */
let lastLiteral: { text: string; version: Version | undefined } = { text: "", version: undefined };

/** NaN, which fails every comparison, if the literal is not of the value's type. */
function compareToLiteral(value: Scalar, literal: string): number {
  if (typeof value === "string") return value === literal ? 0 : value < literal ? -1 : 1;
  if (typeof value === "number") return literal.trim() === "" ? Number.NaN : value - Number(literal);
  if (literal !== lastLiteral.text) lastLiteral = { text: literal, version: readAnyVersion(literal) };
  const { version } = lastLiteral;
  return version ? compareVersions(value, version) : Number.NaN;
}

function roughly(text: string): string {
  return text.replace(/\s+/g, "").toLowerCase();
}

function matchesPattern(parts: readonly string[], text: string): boolean {
  if (!text.startsWith(parts[0])) return false;
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    const found = text.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  const last = parts[parts.length - 1];
  return text.length - last.length >= at && text.endsWith(last);
}
