// What a document is, by its first bytes.

export const webPage =
  "this is an HTML page, not metadata: the server may want you to sign in, or the address is wrong";

/** The start tag of an XML document's root, in whatever encoding, or nothing. */
export function rootTag(bytes: Uint8Array): string {
  return startTagIn(bytes.subarray(0, 512), true) ?? startTagIn(bytes.subarray(0, 16_384), false) ?? "";
}

function startTagIn(bytes: Uint8Array, mustEnd: boolean): string | undefined {
  // Dropping zeros and byte-order marks makes the markup of any encoding legible.
  const start = String.fromCharCode
    .apply(undefined, bytes as unknown as number[])
    .replace(/[^\p{ASCII}]|\0/gu, "");
  const bare = start.replace(
    /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!DOCTYPE(?!\s+html)[^[>]*(?:\[.*?(?:\]\s*>|$)|>|$)/gis,
    "",
  );
  if (/^\s*[^\s<]/.test(bare)) return "";
  return (mustEnd ? /^\s*(<[^>]*)>/ : /^\s*(<[^>]*)/).exec(bare)?.[1];
}

export function isWebPage(bytes: Uint8Array): boolean {
  return /^<(!doctype\s+html|(html|head|body|meta|title|script|h1)(\s|$))/i.test(rootTag(bytes));
}

/** Whether it is XML other than a web page, or is compressed. */
export function mayBeMetadata(bytes: Uint8Array): boolean {
  const isPacked = [0x504b, 0x1f8b, 0xfd37].includes(256 * bytes[0] + bytes[1]);
  return isPacked || (rootTag(bytes) !== "" && !isWebPage(bytes));
}
