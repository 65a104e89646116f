const stretch = 2 ** 16;

/**
 * Replaces each `&name;`, and each stray `&`, for which `semicolon` is empty. It takes a stretch at a
 * time, because `replace` holds all of its matches in memory before it calls back for the first.
 */
export function replaceReferences(
  text: string,
  replace: (reference: string, name: string, semicolon: string) => string,
): string {
  let result = "";
  for (let start = 0; start < text.length; ) {
    const next = text.indexOf("&", start + stretch);
    const end = next < 0 ? text.length : next;
    result += text.slice(start, end).replace(/&([^\s&;]*)(;?)/g, replace);
    start = end;
  }
  return result;
}
