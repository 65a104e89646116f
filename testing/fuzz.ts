// What property tests share.
import { WadkitError } from "@wadkit/metadata";
import fc, { type Arbitrary } from "fast-check";

/** Seeded and quick. For a longer search with a new seed each time: `WAD_FUZZ=20000 npx vitest run PATH`. */
export const runs = (count, seed = 1) =>
  process.env.WAD_FUZZ ? { numRuns: Number(process.env.WAD_FUZZ) } : { numRuns: count, seed };

/** Text made of a grammar's own pieces, which gets much further into a parser than random characters do. */
export function textFrom(...pieces: readonly string[]): Arbitrary<string> {
  return fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join(""));
}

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

/** What `read` gives or promises, or `undefined` for our own error. Any other error fails the test. */
export function valueOrRefusal(read) {
  const refused = (error) => {
    if (!(error instanceof WadkitError)) throw error;
  };
  try {
    const value = read();
    return value instanceof Promise ? value.catch(refused) : value;
  } catch (error) {
    return refused(error);
  }
}
