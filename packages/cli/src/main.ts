import { CommanderError } from "commander";
import { createProgram } from "./program.ts";
import { reportFailure } from "./terminal/failure.ts";

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

const json = process.argv.includes("--json");
try {
  await createProgram(process.argv.slice(2)).parseAsync();
} catch (error) {
  const askedForHelp = error instanceof CommanderError && error.exitCode === 0;
  if (!askedForHelp) reportFailure(error, json);
}
