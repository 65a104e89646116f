import type { Command } from "commander";
import { addChoiceOptions, addRequestOptions } from "../options/request-options.ts";
import { addSourceOptions } from "../options/source-options.ts";
import { repeated, unitList } from "../options/values.ts";

const actions = (): Promise<typeof import("../actions/habits.ts")> => import("../actions/habits.ts");

/** The verbs that other package managers have taught people. */
export function defineHabits(program: Command): void {
  const onInstallation = (name: string, description: string, addOptions = addChoiceOptions): Command =>
    addOptions(addSourceOptions(program.command(name).description(description)))
      .requiredOption("--into <folder>", "the installation")
      .option("--json", "print one JSON document");
  const changing = (
    name: "install" | "update" | "uninstall",
    description: string,
    units: string,
    meaning: string,
  ): Command =>
    onInstallation(name, description, addRequestOptions)
      .argument(units, meaning, unitList)
      .option("--live <host:port>", "have the running framework take the change, through its console")
      .option("-y, --yes", "do not ask first")
      .option("--trust <file...>", "from now on, install only what these keys stand behind", repeated)
      .option("--dry-run", "show the plan, and change nothing")
      .option("--force", "go on even if, by their manifests, bundles would not resolve")
      .action(async (named, options) => (await actions()).change(name, named ?? [], options));

  changing(
    "install",
    "install features or bundles, after showing the plan",
    "<unit...>",
    "ID, ID/VERSION or ID/RANGE",
  );
  changing("update", "update some of what is installed, or all of it", "[id...]", "by default, every root");
  changing(
    "uninstall",
    "remove features or bundles, with whatever only they need",
    "<id...>",
    "ID or ID/VERSION",
  );
  onInstallation("outdated", "list the updates that there are, and those that are held back").action(
    async (options) => (await actions()).outdated(options),
  );
}
