// AssemblyScript: TypeScript's syntax with WebAssembly's types. scripts/build-wasm.js compiles this folder.

/** Unpredictable, so that no document can be written to collide. Numbering does not depend on it. */
let seed: u64 = 0;

export function setSeed(value: u64): void {
  seed = value;
}

function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * ((u64(0x9fb21c65) << 32) | 0x1e98df25);
  return product ^ (product >> 32);
}

/** The `count` bytes at a place, where that is less than 8. */
function tail(at: usize, count: usize): u64 {
  return load<u64>(at) & ((u64(1) << (u64(count) << 3)) - 1);
}

function hashOf(from: usize, length: usize): u32 {
  let hash = seed + length;
  let at = from;
  const end = from + length;
  for (; at + 8 <= end; at += 8) hash = mix(hash, load<u64>(at));
  return u32(mix(mix(hash, tail(at, end - at)), seed));
}

function areEqual(a: usize, b: usize, length: usize): bool {
  let at: usize = 0;
  for (; at + 8 <= length; at += 8) if (load<u64>(a + at) !== load<u64>(b + at)) return false;
  return tail(a + at, length - at) === tail(b + at, length - at);
}

/** Numbers byte strings in the order that they are first seen. Room that is never written to costs nothing. */
export class ByteSet {
  size: i32 = 0;
  bytes: usize;
  /** String `n` runs from the `n`th of these 32-bit numbers to the next. */
  bounds: usize;
  private byteLimit: usize;
  private sizeLimit: i32;
  /** An open-addressed table of pairs: a hash, and the string's number plus one. */
  private slots: usize;
  private mask: u32;

  constructor(byteLimit: usize, sizeLimit: i32, slotCount: u32) {
    this.bytes = heap.alloc(byteLimit + 16);
    this.bounds = heap.alloc((usize(sizeLimit) + 1) << 2);
    this.byteLimit = byteLimit;
    this.sizeLimit = sizeLimit;
    this.slots = heap.alloc(slotCount << 3);
    this.mask = slotCount - 1;
    memory.fill(this.slots, 0, slotCount << 3);
    store<i32>(this.bounds, 0);
  }

  /** If the string is new, its number is the former `size`. */
  intern(from: usize, length: usize): i32 {
    const hash = hashOf(from, length);
    const slots = this.slots;
    const mask = this.mask;
    let slot = slots + ((hash & mask) << 3);
    for (let step = hash + 1; load<i32>(slot, 4) !== 0; slot = slots + ((step++ & mask) << 3)) {
      if (load<u32>(slot) !== hash) continue;
      const id = load<i32>(slot, 4) - 1;
      const bound = this.bounds + (usize(id) << 2);
      const start = load<u32>(bound);
      if (usize(load<u32>(bound, 4) - start) === length && areEqual(this.bytes + start, from, length))
        return id;
    }
    store<u32>(slot, hash);
    store<i32>(slot, this.size + 1, 4);
    return this.append(from, length);
  }

  private append(from: usize, length: usize): i32 {
    const id = this.size++;
    const bound = this.bounds + (usize(id) << 2);
    const start = usize(load<u32>(bound));
    if (id === this.sizeLimit || length > this.byteLimit - start) unreachable();
    const to = this.bytes + start;
    for (let at: usize = 0; at < length; at += 16) v128.store(to + at, v128.load(from + at));
    store<u32>(bound, u32(start + length), 4);
    if (u32(3 * id) >= 2 * this.mask) this.grow();
    return id;
  }

  private grow(): void {
    const end = this.slots + ((this.mask + 1) << 3);
    const mask = 4 * this.mask + 3;
    const slots = heap.alloc((mask + 1) << 3);
    memory.fill(slots, 0, (mask + 1) << 3);
    for (let old = this.slots; old < end; old += 8) {
      if (load<i32>(old, 4) === 0) continue;
      let step = load<u32>(old);
      while (load<i32>(slots + ((step & mask) << 3), 4) !== 0) step++;
      store<u64>(slots + ((step & mask) << 3), load<u64>(old));
    }
    this.slots = slots;
    this.mask = mask;
  }
}
