import type { Command } from "commander";
import { addSourceOptions } from "../options/source-options.ts";

const actions = (): Promise<typeof import("../actions/browsing.ts")> => import("../actions/browsing.ts");

export function defineBrowsing(program: Command): void {
  withOptions(program.command("list").description("list what repositories offer"))
    .argument("[text]", "only units with this in their id or name")
    .option("--awads", "only awads, such as p2's features and products")
    .addHelpText(
      "after",
      "\nExamples:\n  wad list --repo site\n  wad list git --awads --repo https://example.org/updates",
    )
    .action(async (text, options) => (await actions()).list(text, options));

  withOptions(program.command("show").description("show one unit's details and release notes"))
    .argument("<unit>", "ID for the newest version, or ID/VERSION")
    .addHelpText("after", "\nExamples:\n  wad show app --repo site\n  wad show app/2.1.0 --repo site --json")
    .action(async (unit, options) => (await actions()).show(unit, options));
}

function withOptions(command: Command): Command {
  return addSourceOptions(command)
    .option("--channel <name>", "leave out units that are only in other channels")
    .option("--nl <locale>", "the language of names and descriptions")
    .option("--json", "print one JSON document");
}
