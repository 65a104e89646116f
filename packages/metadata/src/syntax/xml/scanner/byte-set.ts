import type { Pool } from "./image.ts";

/** Unpredictable, so that no document can be written to collide. Numbering does not depend on it. */
export function hashSeed(): number {
  return (Math.random() * 2 ** 30) | 0;
}

export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x2c1b3c6d);
  return product ^ (product >>> 15);
}

/** Numbers byte strings in the order that they are first seen, without making a JavaScript string of any. */
export class ByteSet {
  size = 0;
  private bytes = new Uint8Array(1024);
  private view = new DataView(this.bytes.buffer);
  private bounds = new Int32Array(256);
  /** An open-addressed table of pairs: a hash, and the string's number plus one. */
  private slots = new Int32Array(512);

  /** The number of the string from `start` to `end` of `source`. If it is new, that is the former `size`. */
  intern(source: DataView, start: number, end: number, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] === hash && this.holds(slots[slot + 1] - 1, source, start, end))
        return slots[slot + 1] - 1;
    }
    slots[slot] = hash;
    slots[slot + 1] = this.size + 1;
    return this.append(source, start, end);
  }

  /** Whether string `id` is the one from `start` to `end` of `source`. */
  holds(id: number, source: DataView, start: number, end: number): boolean {
    const { view } = this;
    let own = this.bounds[id];
    if (this.bounds[id + 1] - own !== end - start) return false;
    let at = start;
    for (; at + 4 <= end; at += 4, own += 4)
      if (source.getInt32(at, true) !== view.getInt32(own, true)) return false;
    for (; at < end; at++, own++) if (source.getUint8(at) !== view.getUint8(own)) return false;
    return true;
  }

  toPool(): Pool {
    return {
      bytes: this.bytes.subarray(0, this.bounds[this.size]),
      bounds: this.bounds.subarray(0, this.size + 1),
    };
  }

  /** Gives a string the next number, whether or not it has one. `intern` will not find it. */
  append(source: DataView, start: number, end: number): number {
    let own = this.bounds[this.size];
    if (own + end - start > this.bytes.length) this.growBytes(own + end - start);
    const { view } = this;
    let at = start;
    for (; at + 4 <= end; at += 4, own += 4) view.setInt32(own, source.getInt32(at, true), true);
    for (; at < end; at++, own++) view.setUint8(own, source.getUint8(at));
    this.bounds[++this.size] = own;
    if (3 * this.size >= 2 * this.bounds.length) this.growTable();
    return this.size - 1;
  }

  private growBytes(needed: number): void {
    const bytes = new Uint8Array(Math.min(4 * needed, 2 ** 31 - 1));
    bytes.set(this.bytes);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  private growTable(): void {
    const old = this.slots;
    const slots = new Int32Array(4 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
    const bounds = new Int32Array(4 * this.bounds.length);
    bounds.set(this.bounds);
    this.bounds = bounds;
  }
}
