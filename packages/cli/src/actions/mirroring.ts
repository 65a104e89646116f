import { type MirrorProgress, type MirrorResult, type MirrorSize, mirrorRepositories } from "@wadkit/engine";
import {
  createPlatform,
  type Installation,
  type Platform,
  type PlatformChoice,
  WadkitError,
} from "@wadkit/metadata";
import { loadInstalled, loading } from "../inputs/load.ts";
import { planOptionsOf, platformOf, type RequestOptions, requestOf } from "../options/request-options.ts";
import type { SourceOptions } from "../options/source-options.ts";
import { reportFailure } from "../terminal/failure.ts";
import { print, printJson, printWarnings } from "../terminal/output.ts";
import { counted, formatBytes } from "../terminal/quantities.ts";
import { planLines } from "../views/plan-view.ts";

interface MirroringOptions extends SourceOptions, RequestOptions {
  readonly into: string;
  readonly platform?: readonly PlatformChoice[];
  readonly installed?: string;
  readonly title?: string;
  readonly dryRun?: boolean;
  readonly prune?: boolean;
  readonly force?: boolean;
  readonly json?: boolean;
}

export async function mirror(options: MirroringOptions): Promise<void> {
  const { into, title, dryRun, prune, force } = options;
  const { installed = undefined, warnings: ofInstallation = [] } =
    options.installed === undefined ? {} : await loadInstalled(options.installed, options);
  let isCopying = false;
  const result = await loading(options, (fetching, show) =>
    mirrorRepositories(options.repo ?? [], into, {
      ...fetching,
      ...planOptionsOf(options),
      unitsOfTarget: async (url, more) =>
        (await import("../inputs/targets.ts")).unitsOfTarget(url, options, more, true),
      ...{ installed, title, dryRun, prune, force },
      request: requestOf(options),
      platforms: platformsOf(options, installed),
      onCopy: (progress) => {
        isCopying = true;
        show(progressText(progress));
      },
    }),
  ).catch((error: unknown) => {
    if (!isCopying || !(error instanceof WadkitError)) throw error;
    reportFailure(error, !!options.json);
    process.exitCode = 1;
  });
  if (!result) return;
  const warnings = [...ofInstallation, ...result.warnings];
  process.exitCode = result.status === "ok" ? 0 : 1;
  if (options.json) return printJson({ ...result, warnings });
  printWarnings(warnings);
  if (result.status === "ok") return print(summary(result, into));
  print([
    ...result.failures.flatMap((plan) => [
      ...planLines(plan, { verbose: options.verbose, unitOf: () => undefined }),
      "",
    ]),
    "Nothing was copied.",
  ]);
}

function platformsOf(options: MirroringOptions, installed: Installation | undefined): Platform[] | undefined {
  const { platform, os, ws, arch, nl, property } = options;
  if (!platform)
    return [os, ws, arch, nl, property].some(Boolean) ? [platformOf(options, installed)] : undefined;

  return platform.map((choice) => ({
    ...createPlatform({ ...choice, nl }),
    ...Object.fromEntries(property ?? []),
  }));
}

function progressText({ files, bytes, total }: MirrorProgress): string {
  return `Downloading: ${files} of ${total.files}, ${formatBytes(bytes)}${total.unknown > 0 ? "" : ` of ${formatBytes(total.bytes)}`}`;
}

function sizeText({ files, bytes, unknown }: MirrorSize): string {
  const rest = unknown > 0 ? `, and ${unknown} of unknown size` : "";
  return `${counted(files, "file")} (${formatBytes(bytes)}${rest})`;
}

function summary(
  { units, platforms, size, download, removed, dryRun }: MirrorResult,
  into: string,
): string[] {
  const fetched = download.files === 0 ? "nothing" : sizeText(download);
  const pruned =
    removed.length > 0 ? `, and ${dryRun ? "remove" : "removed"} ${counted(removed.length, "file")}` : "";
  return [
    `${into} ${dryRun ? "would hold" : "holds"} ${counted(units.length, "unit")} and ${sizeText(size)}.`,
    ...(platforms.length > 0 ? [`The request can be installed from it on ${platforms.join(", ")}.`] : []),
    dryRun
      ? `This was a dry run. A real one would fetch ${fetched}${pruned}.`
      : `Fetched ${fetched}${pruned}.`,
  ];
}
