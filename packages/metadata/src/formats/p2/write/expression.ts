import { quote } from "../../../base/error.ts";
import { type Filter, mapTests } from "../../../model/filter.ts";
import { exactVersion, type VersionRange } from "../../../model/range.ts";
import type { CapabilityTest, UnitTest } from "../../../model/requirement.ts";
import { type Version, zeroVersion } from "../../../model/version.ts";
import { Inexpressible } from "./losses.ts";
import { filterText, intervalOf, namespaceText, versionText } from "./values.ts";

/** A test of a unit in p2's query language. A plain one comes out in the form that p2 knows as a name and range. */
export function matchAttributes(whole: UnitTest): { match: string; matchParameters: string } {
  const parameters: string[] = [];
  const parameter = (value: string): string => `$${parameters.push(value) - 1}`;
  const version = (bound: Version): string => parameter(`version(${literal(versionText(bound))})`);

  function bounds(range: VersionRange): string[] {
    const { min, includesMin, max, includesMax } = intervalOf(range);
    if (exactVersion(range)) return [`x.version == ${version(min)}`];
    if (!max && min.text === zeroVersion.text) return [];
    const low = `x.version ${includesMin ? ">=" : ">"} ${version(min)}`;
    return max ? [low, `x.version ${includesMax ? "<=" : "<"} ${version(max)}`] : [low];
  }

  function expression(test: UnitTest): string {
    if (test.op === "!") return `!(${expression(test.operand)})`;
    if (test.op !== "provides")
      return test.operands
        .map((operand) => (operand.op === "provides" ? expression(operand) : `(${expression(operand)})`))
        .join(` ${test.op}${test.op} `);
    const match = propertiesFilter(test);
    const conditions = [
      ...(test.name === undefined ? [] : [`x.name == ${parameter(literal(test.name))}`]),
      `x.namespace == ${parameter(literal(namespaceText(test.namespace)))}`,
      ...bounds(test.range),
      ...(match ? [`x.properties ~= ${parameter(`filter(${literal(filterText(match))})`)}`] : []),
    ];
    return `providedCapabilities.exists(x | ${conditions.join(" && ")})`;
  }

  return { match: expression(whole), matchParameters: `[${parameters.join(", ")}]` };
}

/** A capability's name is the property that is named after its namespace. */
export function propertiesFilter({ namespace, match }: CapabilityTest): Filter | undefined {
  return (
    match &&
    mapTests(match, (test) => (test.key === namespace ? { ...test, key: namespaceText(namespace) } : test))
  );
}

function literal(text: string): string {
  const mark = ["'", '"'].find((each) => !text.includes(each));
  if (!mark || text.includes("\\")) throw new Inexpressible(`${quote(text)} in a match expression`);
  return mark + text + mark;
}
