import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { formatPlatform, type PlatformChoice, type Severity, WadkitError } from "@wadkit/metadata";
import { type Request, validate } from "@wadkit/solver";
import { readKnown } from "../inputs/known.ts";
import { platformOf } from "../inputs/platform.ts";
import { type JudgedOptions, loadJudged } from "../inputs/validation-input.ts";
import type { Pair } from "../options/values.ts";
import { formatJson, print, printWarnings } from "../terminal/output.ts";
import { formatHtml } from "../views/validation/html.ts";
import { formatJunit } from "../views/validation/junit.ts";
import type { Report } from "../views/validation/report.ts";
import { formatSarif } from "../views/validation/sarif.ts";
import { reportLines } from "../views/validation/text.ts";

/** By the option that names the file. */
const formats = {
  out: ({ validation, warnings }: Report): string => formatJson({ ...validation, warnings }),
  junit: formatJunit,
  sarif: formatSarif,
  html: formatHtml,
};

type Format = keyof typeof formats;

interface ValidateOptions
  extends JudgedOptions,
    Pick<Request, "channel" | "java">,
    Partial<Record<Format, string>> {
  readonly platform?: readonly PlatformChoice[];
  readonly property?: readonly Pair[];
  readonly together?: boolean;
  readonly known?: readonly string[];
  readonly failOn?: Severity;
  /** In seconds. */
  readonly timeLimit?: number;
  readonly all?: boolean;
  readonly json?: boolean;
}

export async function validateRepositories(options: ValidateOptions): Promise<void> {
  const { together, channel, java, failOn = "error", timeLimit } = options;
  const outputs = outputsOf(options);
  const known = (await Promise.all((options.known ?? []).map(readKnown))).flat();
  const { warnings, ...loaded } = await loadJudged(options);
  const chosen = (options.platform ?? []).map((choice) => platformOf(choice, loaded.installed));
  const validation = await validate(
    {
      ...loaded,
      platforms: [...new Map(chosen.map((platform) => [formatPlatform(platform), platform])).values()],
      host: platformOf({}, loaded.installed),
      properties: Object.fromEntries(options.property ?? []),
      together,
      channel,
      java,
      known,
      failOn,
    },
    { timeLimit: timeLimit && timeLimit * 1000 },
  );
  const judged = options.repo ?? [options.installed ?? ""];
  const report: Report = { validation, warnings, failOn, judged };
  process.exitCode = validation.status === "ok" ? 0 : 1;

  for (const [format, file] of outputs.filter(([, file]) => file !== "-")) {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, formats[format](report));
  }
  const [printed] = outputs.find(([, file]) => file === "-") ?? [];
  if (printed !== "out") printWarnings(warnings);
  if (printed === undefined) print(reportLines(report, options.all ?? false));
  else print(formats[printed](report).trimEnd());
}

function outputsOf(options: ValidateOptions): [Format, string][] {
  const outputs: [Format, string][] = options.json ? [["out", "-"]] : [];
  for (const format of Object.keys(formats) as Format[]) {
    const file = options[format];
    if (file === undefined) continue;
    if (outputs.some(([, other]) => other === file))
      throw new WadkitError(
        "usage",
        `two reports cannot both go to ${file === "-" ? "standard output" : file}`,
      );
    outputs.push([format, file]);
  }
  return outputs;
}
