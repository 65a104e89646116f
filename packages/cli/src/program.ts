import { Command } from "commander";
import manifest from "../package.json" with { type: "json" };
import { defineBrowsing } from "./commands/browsing.ts";
import { definePlanning } from "./commands/planning.ts";
import { definePublishing } from "./commands/publishing.ts";

/**
 * Each file in `commands` only declares a command. Its action imports the code that does the work, so
 * that no command pays for loading another.
 */
const commands: readonly ((program: Command) => void)[] = [definePlanning, defineBrowsing, definePublishing];

export function createProgram(): Command {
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
  return program;
}
