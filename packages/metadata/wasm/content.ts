// What attribute values and text may hold. Whether they are valid UTF-8 is left to the caller, for all at once.

/** A bit for each of the 16 bytes that is this one. */
export function where(bytes: v128, byte: u8): i32 {
  return i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(byte)));
}

/** A bit for each byte that is below this one, or is not ASCII. */
export function below(bytes: v128, byte: u8): i32 {
  return i8x16.bitmask(i8x16.lt_s(bytes, i8x16.splat(byte)));
}

function isCharacter(code: u32): bool {
  if (code < 0x20) return code === 9 || code === 10 || code === 13;
  return code <= 0xd7ff || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

/** Whether a reference follows an ampersand. The byte that ends the content is no part of any. */
function isReference(at: usize): bool {
  const next = load<u64>(at);
  // In the order of memory: "lt;", "gt;", "amp;", "quot;" and "apos;".
  if ((next & 0xffffff) === 0x3b746c || (next & 0xffffff) === 0x3b7467 || u32(next) === 0x3b706d61)
    return true;
  if ((next & 0xffffffffff) === 0x3b746f7571 || (next & 0xffffffffff) === 0x3b736f7061) return true;
  if (u8(next) !== 35) return false;
  const base: u32 = load<u8>(at + 1) === 120 ? 16 : 10;
  let code: u32 = 0;
  for (let digits = at + (base === 16 ? 2 : 1); load<u8>(digits) !== 59; digits++) {
    const byte = u32(load<u8>(digits));
    const digit = byte - 48 < 10 ? byte - 48 : (byte | 32) - 97 < 6 ? (byte | 32) - 87 : base;
    if (digit >= base || code > 0x10ffff) return false;
    code = code * base + digit;
  }
  return isCharacter(code);
}

export function isPlainContent(from: usize, end: usize): bool {
  // A string that starts inside a character could hide that the one before it ends inside one.
  if (from < end && (load<u8>(from) & 0xc0) === 0x80) return false;
  for (let block = from; block < end; block += 16) {
    const bytes = v128.load(block);
    for (
      let bits = below(bytes, 32) | where(bytes, 38) | where(bytes, 60) | where(bytes, 93);
      bits !== 0;
      bits &= bits - 1
    ) {
      const at = block + ctz(bits);
      if (at >= end) break;
      const byte = load<u8>(at);
      if (byte === 38) {
        if (!isReference(at + 1)) return false;
      } else if (byte === 93) {
        // "]]>"
        if (load<u16>(at + 1) === 0x3e5d) return false;
      } else if (byte === 0xef) {
        // U+FFFE and U+FFFF
        if ((load<u16>(at + 1) | 0x100) === 0xbfbf) return false;
      } else if (byte === 13) {
        if (load<u8>(at + 1) !== 10) return false;
      } else if (byte < 0x80 && byte !== 9 && byte !== 10) return false;
    }
  }
  return true;
}
