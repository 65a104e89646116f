import type { Warning } from "../base/error.ts";
import { storedUnits, storeUnits } from "../compiled/stored-units.ts";
import { type Resource, sizeOf } from "../io/transport.ts";
import type { Unit } from "../model/unit.ts";
import { worthCaching } from "../syntax/xml/cache/image-cache.ts";
import type { ReadContext, ReadOptions } from "./format.ts";

class NotToBeStored extends Error {}

/**
 * The units and warnings that `derive` gives for a document, from the cache if that has seen the same bytes and
 * `variant`. A reading that asks about any other document is not remembered, since that one may change.
 */
export async function deriveOnce(
  resource: Resource,
  variant: string,
  context: ReadContext,
  { cache, lazyUnits }: ReadOptions,
  derive: (context: ReadContext) => Promise<Unit[] | undefined>,
): Promise<readonly Unit[] | undefined> {
  if (!cache || sizeOf(resource) < worthCaching) return derive(context);
  const warnings: Warning[] = [];
  let standsAlone = true;
  const asking =
    <Args extends unknown[], Result>(ask: (...args: Args) => Result) =>
    (...args: Args): Result => {
      standsAlone = false;
      return ask(...args);
    };
  const warn = (warning: Warning): void => {
    warnings.push(warning);
    context.warn(warning);
  };
  let units: Unit[] | undefined;
  try {
    const image = await cache.through(resource, variant, async () => {
      const { get, guess, mirrored } = context;
      units = await derive({
        ...context,
        warn,
        get: asking(get),
        guess: asking(guess),
        mirrored: asking(mirrored),
      });
      const made = units && standsAlone ? storeUnits({ units, warnings }) : undefined;
      if (!made) throw new NotToBeStored();
      return made;
    });
    if (units) return units;
    const stored = storedUnits(image, !lazyUnits);
    for (const warning of stored.warnings) context.warn(warning);
    return stored.units;
  } catch (error) {
    if (error instanceof NotToBeStored) return units;
    throw error;
  }
}
