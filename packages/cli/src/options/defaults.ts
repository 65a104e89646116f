// Fills in what a command was not told: from another name for the same option, then from the project file.

import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type ProjectFile, readProjectFile, WadkitError } from "@wadkit/metadata";
import { isUrl } from "@wadkit/metadata/internal";
import { type Command, Option } from "commander";

const projectName = "wadkit.json";

/** Gives a command and all below it the project file, and both names for an installation. */
export function withDefaults(command: Command): void {
  for (const each of command.commands) withDefaults(each);
  const option = (name: string): Option | undefined =>
    command.options.find((each) => each.attributeName() === name);
  const own =
    option("installed") ??
    (option("into")?.description.includes("installation") ? option("into") : undefined);
  if (!own && !option("repo") && !option("mirror")) return;
  const alias = own?.long === "--into" ? "installed" : "into";
  const hasAlias = own !== undefined && !option(alias);
  const isNeeded = own?.mandatory;
  own?.makeOptionMandatory(false);
  if (hasAlias) command.addOption(new Option(`--${alias} <path>`).hideHelp().conflicts(own.attributeName()));
  command
    .option("--project <file>", `take defaults from this file, not from the nearest ${projectName}`)
    .option("--no-project", "take no defaults from any")
    .hook("preAction", () => {
      const given = command.opts();
      const fill = (name: string, value: unknown): void => {
        if (value !== undefined && option(name) && given[name] === undefined)
          command.setOptionValue(name, value);
      };
      // A folder that --into names need not be there yet.
      const isNew = alias === "into" && given.into !== undefined && !existsSync(given.into);
      if (hasAlias && !isNew) fill(own.attributeName(), given[alias]);
      const { project, near } = projectOf(given.project);
      const judges = command.name() === "validate";
      if (given.plan === undefined && !(judges && (given.installed ?? given.target ?? given.product))) {
        fill("repo", project.repositories?.map(near));
        for (const [name, value] of Object.entries(project.platform ?? {}))
          if (name !== "ws" || !given.os) fill(name, value);
      }
      const installation =
        project.installation === undefined || judges || ["list", "mirror"].includes(command.name()) || isNew
          ? undefined
          : near(project.installation);
      if (own && (own.long === "--into" || existsSync(installation ?? "")))
        fill(own.attributeName(), installation);
      fill("java", project.java);
      const mirrors = Object.entries(project.mirrors ?? {}).map(([from, to]) => [from, near(to)]);
      if (mirrors.length > 0 && option("mirror"))
        command.setOptionValue("mirror", [...(given.mirror ?? []), ...mirrors]);
      if (own && isNeeded && command.getOptionValue(own.attributeName()) === undefined)
        throw new WadkitError("usage", `required option '${own.flags}' not specified`);
    });
}

function projectOf(named: string | false | undefined): {
  project: Partial<ProjectFile>;
  near(location: string): string;
} {
  const path = named === undefined ? nearest(process.cwd()) : named;
  if (path === undefined || path === false) return { project: {}, near: (location) => location };
  const url = pathToFileURL(path).href;
  if (!existsSync(path)) throw new WadkitError("not-found", "no such file", { url });
  return {
    project: readProjectFile(readFileSync(path), url),
    near: (location) => (isUrl(location) ? location : resolve(dirname(path), location.replaceAll("\\", "/"))),
  };
}

function nearest(folder: string): string | undefined {
  if (existsSync(join(folder, projectName))) return join(folder, projectName);
  return dirname(folder) === folder ? undefined : nearest(dirname(folder));
}
