import type { PlatformChoice } from "@wadkit/metadata";
import { type Command, Option } from "commander";
import { addRequestOptions } from "../options/request-options.ts";
import { addSourceOptions } from "../options/source-options.ts";
import { platformChoices } from "../options/values.ts";

export function defineMirroring(program: Command): void {
  addRequestOptions(addSourceOptions(program.command("mirror")))
    .description("copy what a request needs, or everything, for p2 and Wadkit to use offline")
    .requiredOption("--into <folder|file.zip>", "where the copy goes")
    .addOption(
      new Option("--platform <os/ws/arch>", "a platform to copy for (repeatable)")
        .argParser<PlatformChoice[]>(platformChoices)
        .conflicts(["os", "ws", "arch"]),
    )
    .option("--installed <path>", "the installation that the request is for; what it has is not copied")
    .option("--title <text>", "the name of the copy")
    .option("--dry-run", "show the size, and write nothing")
    .option("--prune", "drop what earlier runs copied and this one does not need")
    .option("--force", "replace an index that another tool wrote")
    .option("--json", "print one JSON document")
    .addHelpText(
      "after",
      `
Examples:
  wad mirror --repo https://example.org/updates --into copy
  wad mirror --repo https://example.org/updates --install app --into app.zip --dry-run
  wad mirror --repo site --install app --platform linux/gtk/x86_64 --platform win32/win32/x86_64 --into copy`,
    )
    .action(async (options) => (await import("../actions/mirroring.ts")).mirror(options));
}
