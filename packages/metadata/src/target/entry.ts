import { checkValue, kinds } from "../base/arguments.ts";
import type { Limits } from "../base/limits.ts";
import { absolute, portableHost } from "../load/entry.ts";
import type {
  LoadedTarget,
  ProductDefinition,
  TargetDefinition,
  TargetEdit,
  TargetPins,
} from "../model/target.ts";
import type { TargetLoadOptions } from "./options.ts";

/** One import for all, since each further one splits the code that a browser loads at once into more pieces. */
const work = (): Promise<typeof import("./work.ts")> => import("./work.ts");

/** Reads a `.target` file by URL, and the metadata of all that it names. The solver's `resolveTarget` takes it. */
export async function loadTarget(location: string, options: TargetLoadOptions = {}): Promise<LoadedTarget> {
  checkValue("a target's location", location, kinds.text);
  return (await work()).loadTargetWith(portableHost(options), absolute(location), options);
}

/** Reads a `.target` file, and fetches nothing. `loadTarget` also reads what it names. */
export async function readTarget(bytes: Uint8Array, url: string, limits?: Limits): Promise<TargetDefinition> {
  return (await work()).parseTarget({ bytes, url }, limits);
}

/** Reads a `.product` file. */
export async function readProduct(
  bytes: Uint8Array,
  url: string,
  limits?: Limits,
): Promise<ProductDefinition> {
  return (await work()).parseProduct({ bytes, url }, limits);
}

/** A target's bytes after some edits. Comments, quotes, order, encoding and line ends stay as they are. */
export async function editTarget(
  definition: TargetDefinition,
  edits: readonly TargetEdit[],
): Promise<Uint8Array> {
  return (await work()).applyEdits(definition, edits);
}

/** The text of a target that lists the pins of `lockTarget`, to be saved at `url`. */
export async function writeLockedTarget(
  target: LoadedTarget,
  pins: TargetPins,
  url: string,
): Promise<string> {
  return (await work()).formatLock(target, pins, url);
}
