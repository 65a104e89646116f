const namespaces = 'xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1"';

/** A cwad as someone might type it, with one part on each line from line 2. */
export function feed(...parts: readonly string[]): string {
  return [`<feed ${namespaces}>`, ...parts, "</feed>"].join("\n");
}

/** The entry of `ID/VERSION`, with `body` in its `<u:wad>` and `atom` beside its content. */
export function wad(label: string, body = "", atom = ""): string {
  const [id, version = "1"] = label.split("/");
  return `<entry>${atom}<content type="application/xml"><u:wad id="${id}" version="${version}">${body}</u:wad></content></entry>`;
}

export function pointer(src: string, lists?: string, more = ""): string {
  const listing = lists === undefined ? "" : `<u:lists>${lists}</u:lists>`;
  return `<entry><content type="application/atom+xml" src="${src}"/>${listing}${more}</entry>`;
}

export function channel(name: string): string {
  return `<category scheme="urn:wadkit:channel" term="${name}"/>`;
}
