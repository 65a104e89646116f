import type { Finding } from "@wadkit/metadata";
import { formatXml, type Tag } from "@wadkit/metadata/internal";
import { byRule, factLines, linesOf, placeOf, type Report } from "./report.ts";

const mostNames = 50;

/** A suite for each rule, with a test for each finding. Each platform with no failure is a test that passes. */
export function formatJunit({ validation, failOn }: Report): string {
  const { findings, accepted, platforms, against = [] } = validation;
  const failing = new Set(findings.filter(({ severity }) => severity === "error" || failOn === "warning"));
  const known = new Set(accepted);

  function testOf(finding: Finding): Tag {
    const { rule, subject, severity, location } = finding;
    const lines = linesOf(finding);
    const content = [...lines, ...factLines(finding, validation, mostNames)].join("\n");
    const file = location && placeOf({ url: location.url });
    return {
      name: "testcase",
      attributes: { classname: `wad.${rule}`, name: subject, file, line: location?.line?.toString() },
      content: [
        known.has(finding) ? { name: "skipped", attributes: { message: "A known finding" } } : undefined,
        failing.has(finding)
          ? { name: "failure", attributes: { type: severity, message: lines[0] }, content }
          : { name: "system-out", content: `${severity}: ${content}` },
      ],
    };
  }

  const faulted = new Set([...failing].flatMap((finding) => finding.platforms));
  const passes = [
    ...platforms.map(({ platform }) => platform).filter((platform) => !faulted.has(platform)),
    ...against.filter(({ status }) => status === "ok").map(({ name }) => `all, against ${name}`),
  ].map((name): Tag => ({ name: "testcase", attributes: { classname: "wad.platforms", name } }));
  const suites = [...byRule([...findings, ...accepted])].map(([rule, group]) => ({
    name: "testsuite",
    attributes: totals(
      rule,
      group.length,
      group.filter((it) => failing.has(it)).length,
      group.filter((it) => known.has(it)).length,
    ),
    content: group.map(testOf),
  }));
  if (passes.length > 0)
    suites.push({ name: "testsuite", attributes: totals("platforms", passes.length, 0, 0), content: passes });
  const tests = findings.length + accepted.length + passes.length;
  return formatXml({
    name: "testsuites",
    attributes: totals("wad validate", tests, failing.size),
    content: suites,
  });
}

function totals(name: string, tests: number, failures: number, skipped?: number): Tag["attributes"] {
  return { name, tests: `${tests}`, failures: `${failures}`, errors: "0", skipped: skipped?.toString() };
}
