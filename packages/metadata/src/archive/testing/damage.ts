import fc from "fast-check";
import { WadkitError } from "../../error.ts";

/** Copies of a file with a few bytes overwritten, dropped or inserted, and sometimes cut short. */
export function damagedCopies(bytes: Uint8Array, byte = fc.nat(255)): fc.Arbitrary<Uint8Array> {
  const edit = fc.tuple(
    fc.noBias(fc.nat(bytes.length - 1)),
    fc.constantFrom(1, 1, 0),
    fc.array(byte, { maxLength: 2 }),
  );
  const end = fc.oneof(
    { arbitrary: fc.constant(undefined), weight: 9 },
    { arbitrary: fc.nat(bytes.length), weight: 1 },
  );
  return fc.tuple(fc.array(edit, { minLength: 1, maxLength: 3 }), end).map(([edits, length]) => {
    const copy = [...bytes];
    for (const [at, dropped, inserted] of edits) copy.splice(at, dropped, ...inserted);
    return Uint8Array.from(copy.slice(0, length));
  });
}

/** Seeded and quick. Set FUZZ_RUNS for a longer search. */
export const fuzzing = { seed: 20060921, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };

/** The value, or `undefined` for our own error. Any other error fails the test. */
export async function valueOrRefusal<T>(read: () => Promise<T> | T): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof WadkitError) return undefined;
    throw error;
  }
}
