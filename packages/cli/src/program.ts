import { Command } from "commander";
import manifest from "../package.json" with { type: "json" };
import { defineApplying } from "./commands/applying.ts";
import { defineBrowsing } from "./commands/browsing.ts";
import { defineKits } from "./commands/kits.ts";
import { defineMirroring } from "./commands/mirroring.ts";
import { definePlanning } from "./commands/planning.ts";
import { definePublishing } from "./commands/publishing.ts";
import { defineValidating } from "./commands/validating.ts";

/**
 * Each file in `commands` only declares a command. Its action imports the code that does the work, so
 * that no command pays for loading another.
 */
const commands: readonly ((program: Command) => void)[] = [
  definePlanning,
  defineBrowsing,
  defineValidating,
  definePublishing,
  defineMirroring,
  defineApplying,
  defineKits,
];

export function createProgram(args: readonly string[]): Command {
  const program = new Command("wad")
    .description("Plans updates of OSGi and Eclipse software before any artifact is downloaded.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: () => {} })
    .addHelpText(
      "after",
      `
Examples:
  wad list --repo https://example.org/updates
  wad plan --repo https://example.org/updates --installed ~/eclipse --update-all
  wad plan --help

Exit codes: 0 success; 1 no plan, findings, or failed and rolled back; 2 bad usage or unreadable input.`,
    );
  for (const define of commands) define(program);
  sparePositionals(program, args);
  return program;
}

/**
 * In `wad show --repo site app`, `app` is no second repository. Options take several values at once only
 * where the command's own arguments have come first, or it has none.
 */
function sparePositionals(command: Command, [next, ...rest]: readonly string[]): void {
  const subcommand = command.commands.find((each) => each.name() === next);
  if (subcommand) sparePositionals(subcommand, rest);
  else if (command.registeredArguments.length > 0 && next?.startsWith("-")) {
    for (const option of command.options) option.variadic = false;
  }
}
