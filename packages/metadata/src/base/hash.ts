// A quick hash of names, for tables that are saved. It is the same on every machine, and no defence against anyone.

const start = 0x811c9dc5 | 0;
const prime = 0x01000193;

export function hashText(text: string): number {
  let hash = start;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), prime);
  return hash;
}

/** What `hashText` gives for these bytes, if they are ASCII. */
export function hashAscii(bytes: Uint8Array, from: number, to: number): number {
  let hash = start;
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], prime);
  return hash;
}
