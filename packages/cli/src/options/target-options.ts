import type { Command } from "commander";
import { type Pair, pairs } from "./values.ts";

/** What a target leaves to the machine that reads it. */
export interface TargetFileOptions {
  readonly variable?: readonly Pair[];
  readonly mavenRepo?: string;
}

export function addTargetOptions(command: Command): Command {
  return command
    .optionsGroup("Targets:")
    .option("--variable <name=value>", "the value of a variable, such as eclipse_home=/opt/eclipse", pairs)
    .option("--maven-repo <location>", "the local Maven repository, by default Maven's own")
    .optionsGroup("Options:");
}
