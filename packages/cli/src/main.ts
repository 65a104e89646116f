import { CommanderError } from "commander";
import { createProgram } from "./program.ts";
import { reportFailure } from "./terminal/failure.ts";

/** Runs one command, and sets the exit code. */
export async function main(args: readonly string[]): Promise<void> {
  // A reader such as `head` may close the pipe early. That is no fault, and the command still finishes its work.
  const overlookClosing = (error: NodeJS.ErrnoException): void => {
    if (error.code !== "EPIPE") throw error;
  };
  for (const stream of [process.stdout, process.stderr]) stream.on("error", overlookClosing);
  try {
    const program = createProgram(args);
    if (args[0] === "complete") await (await import("./commands/completion.ts")).complete(program, args);
    else await program.parseAsync(args, { from: "user" });
  } catch (error) {
    const askedForHelp = error instanceof CommanderError && error.exitCode === 0;
    if (!askedForHelp) reportFailure(error, args.includes("--json"));
  }
}
