import type { Location } from "../../../base/error.ts";
import type { Pointer, PointerIndex } from "../../../model/pointer.ts";

/** What it takes to follow a pointer is there from the start. */
export class LazyPointer implements Pointer {
  readonly url: string;
  readonly sha256: string | undefined;
  readonly channels: readonly string[] | undefined;
  readonly origin: Location | undefined;
  readonly #read: () => Pointer;
  #whole: Pointer | undefined;

  constructor({ url, sha256, channels, origin }: Pointer, read: () => Pointer) {
    this.url = url;
    this.sha256 = sha256;
    this.channels = channels?.length ? channels : undefined;
    this.origin = origin;
    this.#read = read;
  }

  get lists(): readonly string[] | undefined {
    return this.#rest().lists;
  }

  get index(): PointerIndex | undefined {
    return this.#rest().index;
  }

  #rest(): Pointer {
    this.#whole ??= this.#read();
    return this.#whole;
  }
}
