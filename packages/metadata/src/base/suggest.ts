/** The name that was most likely meant, if one is close enough to be a slip. */
export function suggest(written: string, names: readonly string[]): string | undefined {
  const lower = written.toLowerCase();
  // Ids share long prefixes, so it is the last part that tells how much may differ.
  const lastPart = written.length - written.lastIndexOf(".") - 1;
  const most = written.length < 3 ? 0 : Math.min(3, Math.max(1, Math.floor(lastPart / 3)));
  const marks = marksOf(names);
  const mark = markOf(lower);
  const near: string[] = [];
  for (let i = 0; i < marks.length; i++) {
    // An edit turns at most two bits.
    let turned = marks[i] ^ mark;
    for (let count = 0; count < 2 * most && turned !== 0; count++) turned &= turned - 1;
    if (turned === 0 && names[i] !== written && isWithin(lower, names[i].toLowerCase(), most))
      near.push(names[i]);
  }
  for (let edits = 0; edits <= most; edits++) {
    const [best] = near.filter((name) => isWithin(lower, name.toLowerCase(), edits)).sort();
    if (best !== undefined) return best;
  }
  return undefined;
}

/** A bit for each letter that a name has an odd number of. */
function markOf(name: string): number {
  let mark = 0;
  for (let at = 0; at < name.length; at++) mark ^= 1 << name.charCodeAt(at);
  return mark;
}

const knownMarks = /* @__PURE__ */ new WeakMap<readonly string[], Int32Array>();

/** A validation may look for hundreds of names among the same thousands. */
function marksOf(names: readonly string[]): Int32Array {
  const marks = knownMarks.get(names) ?? Int32Array.from(names, (name) => markOf(name.toLowerCase()));
  knownMarks.set(names, marks);
  return marks;
}

/** Whether so many insertions, deletions, substitutions and swaps of neighbours turn `a` into `b`. */
function isWithin(a: string, b: string, edits: number, fromA = 0, fromB = 0): boolean {
  let i = fromA;
  let j = fromB;
  if (Math.abs(a.length - i - (b.length - j)) > edits) return false;
  while (i < a.length && a.charCodeAt(i) === b.charCodeAt(j)) {
    i++;
    j++;
  }
  if (i >= a.length || j >= b.length) return true;
  if (edits === 0) return false;
  return (
    isWithin(a, b, edits - 1, i + 1, j + 1) ||
    isWithin(a, b, edits - 1, i + 1, j) ||
    isWithin(a, b, edits - 1, i, j + 1) ||
    (a[i] === b[j + 1] && a[i + 1] === b[j] && isWithin(a, b, edits - 1, i + 2, j + 2))
  );
}
