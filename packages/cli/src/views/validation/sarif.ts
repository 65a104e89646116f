import type { Finding, Location } from "@wadkit/metadata";
import manifest from "../../../package.json" with { type: "json" };
import { formatJson } from "../../terminal/output.ts";
import { byRule, factLines, linesOf, nearUrl, type Report } from "./report.ts";
import { ruleSummaries } from "./rules.ts";

const mostNames = 10;

/** SARIF 2.1.0. Known findings are there too, marked as suppressed. */
export function formatSarif({ validation, warnings }: Report): string {
  const { findings, accepted } = validation;
  const ids = [...byRule([...findings, ...accepted]).keys()];
  const resultOf = (finding: Finding): object => {
    const { rule, severity, subject, units, platforms, location } = finding;
    return {
      ruleId: rule,
      ruleIndex: ids.indexOf(rule),
      level: severity,
      message: messageOf(
        [...linesOf(finding), ...factLines({ ...finding, location: undefined }, validation, mostNames)].join(
          "\n",
        ),
      ),
      locations: locationsOf(location),
      partialFingerprints: { "subject/v1": `${rule} ${subject}` },
      properties: { subject, units, platforms },
    };
  };
  const rules = ids.map((id) => ({ id, shortDescription: { text: ruleSummaries[id] ?? id } }));
  const notifications = warnings.map(({ message, location }) => ({
    level: "warning",
    message: messageOf(message),
    locations: locationsOf(location),
  }));
  const run = {
    tool: { driver: { name: "Wadkit", version: manifest.version, rules } },
    invocations: [{ executionSuccessful: true, toolExecutionNotifications: notifications }],
    results: [
      ...findings.map((finding) => ({ ...resultOf(finding), suppressions: [] })),
      ...accepted.map((finding) => ({ ...resultOf(finding), suppressions: [{ kind: "external" }] })),
    ],
  };
  return formatJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [run],
  });
}

/** Even in plain text, SARIF reads `[text](target)` as a link. */
function messageOf(text: string): object {
  return { text: text.replaceAll("](", "] (") };
}

/** A line within an archive is no line of the file that a viewer would open. */
function locationsOf(location: Location | undefined): object[] {
  if (!location) return [];
  const url = location.url.replace(/(?<=\.jar)!\/.*/is, "");
  const hasLine = location.line !== undefined && !/\.(jar|xz|gz)$/i.test(url);
  const near = nearUrl(url);
  const uri = (near === url ? url : near.replaceAll(":", "%3A")).replace(/[[\]|^]/g, encodeURIComponent);
  return [
    {
      physicalLocation: {
        artifactLocation: { uri },
        region: hasLine ? { startLine: location.line } : undefined,
      },
    },
  ];
}
