// A requirement's `where`, as <x:where> with one of <x:provides>, <x:all>, <x:any> and <x:not> in it.

import { formatFilter } from "../../model/filter.ts";
import { parseRange } from "../../model/range.ts";
import type { UnitTest } from "../../model/requirement.ts";
import { allRequirements, type Unit } from "../../model/unit.ts";
import type { Tag } from "../../syntax/xml/document-writer.ts";
import { additionsNamespace } from "./additions.ts";
import { attribute, type Cursor, children, compact, fail, required } from "./cursor.ts";
import { readFilter } from "./platform-attributes.ts";
import { tag, unless } from "./tag.ts";

export function readWhere(requirement: Cursor): UnitTest | undefined {
  const [where] = additionsIn(requirement).filter(({ element }) => element.name === "where");
  return where && onlyTest(where);
}

function additionsIn(parent: Cursor): Cursor[] {
  return children(parent).filter(({ element }) => element.namespace === additionsNamespace);
}

function onlyTest(parent: Cursor): UnitTest {
  const tests = additionsIn(parent);
  return tests.length === 1
    ? readTest(tests[0])
    : fail(parent, `<x:${parent.element.name}> must hold one test`);
}

function readTest(cursor: Cursor): UnitTest {
  const { name } = cursor.element;
  if (name === "not") return { op: "!", operand: onlyTest(cursor) };
  if (name === "all" || name === "any")
    return { op: name === "all" ? "&" : "|", operands: additionsIn(cursor).map(readTest) };
  if (name !== "provides") fail(cursor, `<x:${name}> is none of <x:provides>, <x:all>, <x:any> and <x:not>`);
  return compact<UnitTest>({
    op: "provides",
    namespace: required({ ...cursor, tag: "x:provides" }, "namespace"),
    name: attribute(cursor, "name"),
    range: parseRange(attribute(cursor, "version") ?? ""),
    match: readFilter(cursor, "match"),
  });
}

export function writeWhere(where: UnitTest | undefined): Tag[] {
  return where ? [tag("x:where", {}, [writeTest(where)])] : [];
}

function writeTest(test: UnitTest): Tag {
  if (test.op === "!") return tag("x:not", {}, [writeTest(test.operand)]);
  if (test.op !== "provides")
    return tag(test.op === "&" ? "x:all" : "x:any", {}, test.operands.map(writeTest));
  const { namespace, name, range, match } = test;
  return tag("x:provides", {
    namespace,
    name,
    version: unless("", range.text),
    match: match && formatFilter(match),
  });
}

/** A reader that passed over <x:where> would plan wrongly, so this keeps it from installing the unit. */
export function writeWhereGuard(unit: Unit): Tag | undefined {
  const hasWhere = allRequirements(unit).some(({ where }) => where);
  return hasWhere ? tag("u:unsupported", { "x:guards": "where" }, "a test of a whole unit") : undefined;
}

export function isWhereGuard(unsupported: Cursor): boolean {
  return attribute(unsupported, "x:guards") === "where";
}
