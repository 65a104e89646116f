import fc, { type Arbitrary } from "fast-check";
import { WadkitError } from "../../error.ts";

/** Text made of a grammar's own pieces, which gets much further into a parser than random characters do. */
export function textFrom(...pieces: readonly string[]): Arbitrary<string> {
  return fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join(""));
}

/** `undefined` for a `WadkitError`. Any other error fails the test. */
export function valueOrOwnError<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof WadkitError) return undefined;
    throw error;
  }
}
