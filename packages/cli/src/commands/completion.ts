// `wad complete`. The library knows the commands and options, but would never let the shell complete a path.

import tab from "@bomb.sh/tab/commander";
import type { Command } from "commander";
import { print } from "../terminal/output.ts";

/** The names that commands give to values which may be paths. */
const pathLike = /^(location|folder|file|path|old|new|repository|bundle|kit)\b/;

/** Prints the script for a shell, or the completions of the words after `--`. */
export async function complete(program: Command, args: readonly string[]): Promise<void> {
  // No suggestions, and none of the directives that would keep the shell from making its own.
  if (args[1] === "--" && endsInPath(program, args.slice(2))) return print(":0");
  tab(program);
  await program.parseAsync(args, { from: "user" });
  if (args[1] === "bash") print("complete -o default -F __wad_complete wad");
}

function endsInPath(command: Command, words: readonly string[]): boolean {
  const subcommand = command.commands.find((each) => each.name() === words[0]);
  if (subcommand && words.length > 1) return endsInPath(subcommand, words.slice(1));
  if (words.length === 0 || words[words.length - 1].startsWith("-")) return false;
  const at = words.findLastIndex((word) => word.startsWith("-"));
  const option = command.options.find(({ long }) => long === words[at]);
  const isValue = option?.required && (option.variadic || at === words.length - 2);
  if (isValue) return pathLike.test(option.flags.replace(/.*</, ""));
  return command.registeredArguments.some((argument) => pathLike.test(argument.name()));
}
