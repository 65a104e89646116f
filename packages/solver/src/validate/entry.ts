import type { SearchOptions } from "../types/planner.ts";
import type { Validation, ValidationInput } from "../types/validation.ts";

/** Checks every version of every unit on every platform, and groups what is wrong by its root cause. */
export async function validate(input: ValidationInput, options: SearchOptions = {}): Promise<Validation> {
  // An update UI never validates, and so never loads the rules.
  return (await import("./validate.ts")).validate(input, options);
}
