/** An element to write. Names carry their prefixes, and whatever is `undefined` is left out. */
export interface Tag {
  readonly name: string;
  readonly attributes?: Readonly<Record<string, string | undefined>>;
  readonly content?: string | readonly (Tag | undefined)[];
}

const escapes: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML 1.0 has no way to write most control characters, or half of a surrogate pair. */
const unwritable = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** A whole indented document, whose values read back as given. What XML cannot hold becomes U+FFFD. */
export function formatXml(root: Tag): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${formatTag(root, "")}`;
}

function formatTag({ name, attributes = {}, content = [] }: Tag, indent: string): string {
  let start = `${indent}<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) start += ` ${key}="${escapeAll(value, /[&<>"\t\n\r\x7f-\x9f]/g)}"`;
  }
  if (typeof content === "string") return `${start}>${escapeAll(content, /[&<>\r\x7f-\x9f]/g)}</${name}>\n`;
  const inner = content.map((child) => (child ? formatTag(child, `${indent}  `) : "")).join("");
  return inner === "" ? `${start}/>\n` : `${start}>\n${inner}${indent}</${name}>\n`;
}

/** Text with U+FFFD in place of what XML cannot hold. */
export function writable(text: string): string {
  return text.replace(unwritable, "\ufffd");
}

function escapeAll(text: string, special: RegExp): string {
  return writable(text).replace(
    special,
    (character) => escapes[character] ?? `&#${character.charCodeAt(0)};`,
  );
}
