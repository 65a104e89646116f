/** Names as a list in text. p2's ids may hold spaces, so whatever would split a name is written as in a URL. */
export function joinWords(names: readonly string[], separator: " " | ","): string {
  return names.map((name) => name.replace(/[ \t\n\r,%]/g, encodeURIComponent)).join(separator);
}

/** The names in a list that is separated by spaces or commas. */
export function splitWords(text: string | undefined): string[] {
  const words = text?.match(/[^ \t\n\r,]+/g) ?? [];
  if (!text?.includes("%")) return words;
  return words.map((word) => word.replace(/%(20|09|0A|0D|2C|25)/g, decodeURIComponent));
}
