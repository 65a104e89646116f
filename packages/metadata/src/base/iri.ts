/** A link with every character escaped that an IRI may not hold. Browsers let many of them through. */
export function asIri(link: string): string {
  const [, start, rest] = /^((?:[a-z][\w+.-]*:)?\/\/[^/?#]*\]|)(.*)$/is.exec(link) ?? ["", "", link];
  const fragment = rest.indexOf("#");
  const escaped = rest.replace(/[\p{Cc}\p{Z}"<>\\^`{|}[\]#]|%(?![\da-f]{2})/giu, (character, at: number) =>
    at === fragment ? character : encodeURIComponent(character),
  );
  return start + escaped;
}
