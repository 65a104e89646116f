// Commands for people to paste into a shell.

import { type Request, requestArguments } from "@wadkit/solver";

/** Ids come from the repository, and must not mean anything to the shell. */
function shellQuoted(argument: string): string {
  return /^[\w@%+=:,./-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", "'\\''")}'`;
}

/** The command that is running, under another name, less any credentials and what only shaped its output. */
export function commandLike(name: string): string[] {
  const args = process.argv
    .slice(3)
    .filter((argument) => argument !== "--verbose" && argument !== "--dry-run")
    .map((argument) => argument.replace(/\/\/[^/?#]*@/g, "//").replace(/^--installed(?==|$)/, "--into"));
  return ["wad", name, ...args];
}

/** What to type for another request: options for `wad plan` and its like, and a new start for the everyday verbs. */
export function requestText(request: Request): string {
  const quoted = (words: readonly string[]): string => words.map(shellQuoted).join(" ");
  const verbs = ["install", "update", "uninstall"] as const;
  const verb = verbs.find((each) => request[each]?.length || (each === "update" && request.updateAll));
  if (!verb || ![...verbs, "outdated"].includes(process.argv[2])) return quoted(requestArguments(request));
  const units = request[verb] ?? [];
  const rest = { ...request, [verb]: undefined, updateAll: request.updateAll && units.length > 0 };
  return `${quoted(["wad", verb, ...units, ...requestArguments(rest)])} …`;
}

/** A command within a width, continued where it must be. */
export function commandLines(words: readonly string[], width: number): string[] {
  const lines = [""];
  const isOption = (word = ""): boolean => word.startsWith("-");
  // An option stays on the line of its value.
  const pieces = words.flatMap((word, i) => {
    if (isOption(words[i - 1]) && !isOption(word)) return [];
    const hasValue = isOption(word) && i + 1 < words.length && !isOption(words[i + 1]);
    return [
      words
        .slice(i, hasValue ? i + 2 : i + 1)
        .map(shellQuoted)
        .join(" "),
    ];
  });
  for (const word of pieces) {
    if (lines[lines.length - 1].length + word.length > width - 5 && lines[lines.length - 1].trim())
      lines.push("   ");
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.map((line, i) => ` ${line}${i < lines.length - 1 ? " \\" : ""}`);
}
