import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";

const pieceSize = 2 ** 17;
let piece: Buffer | undefined;

/**
 * As `readFileSync`, but by way of one small buffer. In some virtual machines, fresh memory that the kernel fills and
 * the program then reads is mapped twice, which costs ten times what the copy does.
 */
export function readWhole(path: string): { bytes: Buffer; stats: Stats } {
  const file = openSync(path, "r");
  try {
    const stats = fstatSync(file);
    piece ??= Buffer.allocUnsafeSlow(pieceSize);
    const whole = Buffer.allocUnsafeSlow(stats.size);
    let at = 0;
    for (let count = 1; at < whole.length && count > 0; at += count)
      count = piece.copy(whole, at, 0, readSync(file, piece, 0, pieceSize, at));
    return { bytes: whole.subarray(0, at), stats };
  } finally {
    closeSync(file);
  }
}
