/** The name that was most likely meant, if one is close enough to be a slip. */
export function suggest(written: string, names: readonly string[]): string | undefined {
  const lower = written.toLowerCase();
  // People name a p2 feature without the suffix of its unit.
  const feature = names.find((name) => name === `${written}.feature.group`);
  if (feature) return feature;
  let best: string | undefined;
  let limit = Math.min(3, Math.floor((written.length + 1) / 4));
  for (const name of names) {
    if (name === written || Math.abs(name.length - written.length) > limit) continue;
    const distance = editDistance(lower, name.toLowerCase(), limit);
    if (distance > limit || (distance === limit && best !== undefined && best < name)) continue;
    best = name;
    limit = distance;
  }
  return best;
}

/** Insertions, deletions, substitutions and swaps of neighbours. Stops counting past `limit`. */
function editDistance(first: string, second: string, limit: number): number {
  let shared = 0;
  while (shared < first.length && first[shared] === second[shared]) shared++;
  const [a, b] = [first.slice(shared), second.slice(shared)];
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    let least = i;
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + Number(a[i - 1] !== b[j - 1]));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
      least = Math.min(least, row[j]);
    }
    if (least > limit) return least;
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}
