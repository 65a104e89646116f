import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";

const pieceSize = 2 ** 17;
let piece: Buffer | undefined;

/**
 * As `readFileSync`, but by way of one small buffer. In some virtual machines, fresh memory that the kernel fills and
 * the program then reads is mapped twice, which costs ten times what the copy does.
 */
export function readWhole(path: string): Buffer {
  const file = openSync(path, "r");
  try {
    const { size } = fstatSync(file);
    if (size < pieceSize) return readFileSync(file);
    piece ??= Buffer.allocUnsafeSlow(pieceSize);
    const whole = Buffer.allocUnsafeSlow(size);
    let at = 0;
    for (let count = 1; at < size && count > 0; at += count)
      count = piece.copy(whole, at, 0, readSync(file, piece, 0, pieceSize, at));
    return whole.subarray(0, at);
  } finally {
    closeSync(file);
  }
}
