import type { Installation, Platform, PlatformChoice } from "@wadkit/metadata";
import { platformFor } from "@wadkit/metadata/node";
import type { PlanOptions, Request } from "@wadkit/solver";
import { type Command, Option } from "commander";
import { javaRelease, type Pair, pairs, positiveNumber, unitList } from "./values.ts";

export interface PlatformOptions extends PlatformChoice {
  readonly property?: readonly Pair[];
}

/** What the design calls REQUEST: the request itself, the platform, and how to search. */
export interface RequestOptions extends Request, PlatformOptions, Pick<PlanOptions, "engine" | "minimize"> {
  /** In seconds. */
  readonly timeLimit?: number;
  readonly verbose?: boolean;
}

export function addRequestOptions(command: Command): Command {
  return addChoiceOptions(
    command
      .optionsGroup("Request:")
      .option("--install <unit...>", "ID, ID/VERSION or ID/RANGE", unitList)
      .option("--update <id...>", "move to the newest version that can work", unitList)
      .option("--update-all", "update every installed root")
      .option("--uninstall <id...>", "remove, with whatever only it needs", unitList),
  );
}

/** For a command whose own arguments say what to do. */
export function addChoiceOptions(command: Command): Command {
  return command
    .optionsGroup("Request:")
    .option("--with <id...>", "take an offer", unitList)
    .option("--exclude <unit...>", "keep ID, ID/VERSION or ID/RANGE out of the plan", unitList)
    .addOption(new Option("--optional <which>", "optional requirements to take").choices(["none", "all"]))
    .option("--channel <name>", "leave out units that are only in other channels")
    .option("--allow-downgrade", "let installed units move to older versions")
    .optionsGroup("Platform (by default the installation's, then this machine's):")
    .option("--os <os>", "such as linux, win32 or macosx")
    .option("--ws <ws>", "such as gtk, win32 or cocoa")
    .option("--arch <arch>", "such as x86_64 or aarch64")
    .option("--nl <locale>", "such as de or pt_BR")
    .option("--property <key=value...>", "another property for filters to see", pairs)
    .option("--java <release>", 'the Java that the platform provides, or "none"', javaRelease)
    .optionsGroup("Search:")
    .addOption(new Option("--engine <name>", "the SAT engine").choices(["builtin", "logic-solver"]))
    .addOption(new Option("--minimize <what>", "find the smallest plan").choices(["download", "changes"]))
    .option("--time-limit <seconds>", "give up after this long", positiveNumber)
    .optionsGroup("Options:")
    .option("--verbose", "list every change of a large plan, and every id and version in full");
}

export function requestOf(options: RequestOptions): Request {
  const { install, update, updateAll, uninstall, optional, channel, allowDowngrade, java } = options;
  return {
    install,
    update,
    updateAll,
    uninstall,
    with: options.with,
    exclude: options.exclude,
    optional,
    channel,
    allowDowngrade,
    java,
  };
}

export function planOptionsOf({ engine, minimize, timeLimit }: RequestOptions): PlanOptions {
  return { engine, minimize, timeLimit: timeLimit && timeLimit * 1000 };
}

/** The platform options that were given, as arguments again. */
export function platformArguments({ os, ws, arch, nl, property = [] }: PlatformOptions): string[] {
  return [
    ...Object.entries({ os, ws, arch, nl }).flatMap(([name, value]) =>
      value === undefined ? [] : [`--${name}`, value],
    ),
    ...property.flatMap(([key, value]) => ["--property", `${key}=${value}`]),
  ];
}

export function platformOf(options: PlatformOptions, installed: Installation | undefined): Platform {
  return platformFor(options, installed, Object.fromEntries(options.property ?? []));
}
