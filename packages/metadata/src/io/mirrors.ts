/** URLs at or below `from` are fetched from the same place below `to`. */
export interface Mirror {
  readonly from: string;
  readonly to: string;
}

/** Makes the function that rewrites a URL. Whole path segments are matched, and the longest match wins. */
export function createRewriter(mirrors: readonly Mirror[]): (url: string) => string {
  const rules = mirrors
    .map(({ from, to }) => ({ from: asPrefix(from), to: asPrefix(to) }))
    .sort((a, b) => b.from.length - a.from.length);
  return (written) => {
    // Normalising first means that no ".." is left to climb out of the mirror.
    const url = normalised(written);
    const rule = rules.find(({ from }) => isWithin(url, from));
    if (!rule) return written;
    // A mirror may lie below what it mirrors, and the relative links of its documents are already there.
    const isThere = rule.to.length > rule.from.length && isWithin(url, rule.to);
    return isThere ? url : rule.to + url.slice(rule.from.length);
  };
}

/** Every place where a URL may be fetched: after the mirrors, and then at each other mirror of the same site. */
export function createAlternatives(mirrors: readonly Mirror[]): (url: string) => string[] {
  const mirrored = createRewriter(mirrors);
  const siblings = mirrors.flatMap((first) =>
    mirrors
      .filter(({ from, to }) => asPrefix(from) === asPrefix(first.from) && to !== first.to)
      .map(({ to }) => createRewriter([{ from: first.to, to }])),
  );
  return (written) => {
    const url = mirrored(written);
    return [...new Set([url, ...siblings.map((rewrite) => rewrite(url))])];
  };
}

function normalised(url: string): string {
  return URL.canParse(url) ? new URL(url).href : url;
}

function asPrefix(url: string): string {
  return normalised(url).replace(/\/+$/, "");
}

function isWithin(url: string, prefix: string): boolean {
  return url.startsWith(prefix) && /^([/?#]|!\/|$)/.test(url.slice(prefix.length));
}
