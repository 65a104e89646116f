import { locating, quote, WadkitError } from "../../base/error.ts";
import type { XmlElement } from "../../syntax/xml/element.ts";
import { tagOf, updateNamespace, vocabulary } from "./vocabulary.ts";

/**
 * Throws for an element or attribute that the vocabulary does not have in that place. Ignoring one
 * could drop a dependency. Other people's namespaces are passed over, as Atom demands.
 */
export function checkSpelling(root: XmlElement, url: string): void {
  const checked = new Set<XmlElement>();
  const place = { url, line: root.line };

  function check(element: XmlElement, tag: string): void {
    const allowed = vocabulary.get(tag);
    if (!allowed || checked.has(element)) return;
    checked.add(element);
    for (const key of element.attributes.keys()) checkAttribute(key, tag, allowed.attributes);
    const mayHoldText = !allowed.children || !tag.startsWith("u:");
    for (const child of element.children) {
      place.line = typeof child === "string" ? element.line : child.line;
      if (typeof child !== "string") {
        checkChild(child, tag, allowed.children);
        if (allowed.children) check(child, tagOf(child) ?? "");
      } else if (!mayHoldText && /\S/.test(child)) {
        throw new WadkitError("malformed", `<${tag}> holds the stray text ${quote(child.trim())}`);
      }
    }
  }

  locating(place, () => check(root, tagOf(root) ?? ""));
}

function checkAttribute(key: string, tag: string, allowed: ReadonlySet<string>): void {
  const close = key.lastIndexOf("}");
  const name = close < 0 ? key : tagOf({ namespace: key.slice(1, close), name: key.slice(close + 1) });
  if (name === undefined || allowed.has(name)) return;
  const guess = closest(name, [...allowed]);
  const hint = guess ? `did you mean ${guess}?` : `it takes ${[...allowed].join(", ") || "none"}`;
  throw new WadkitError("malformed", `<${tag}> has no attribute ${quote(name)}: ${hint}`);
}

function checkChild(child: XmlElement, parent: string, allowed: ReadonlySet<string> | undefined): void {
  const tag = tagOf(child);
  if (tag === undefined && parent === "content" && /^a?wad$/.test(child.name)) {
    const reason = `<${child.name}> is in the namespace ${quote(child.namespace)}, not "${updateNamespace}"`;
    throw new WadkitError("malformed", reason);
  }
  if (tag === undefined || (allowed === undefined ? !tag.startsWith("u:") : allowed.has(tag))) return;
  const home = [...vocabulary].find(([, { children }]) => children?.has(tag))?.[0];
  if (home) throw new WadkitError("malformed", `<${tag}> belongs in <${home}>, not in <${parent}>`);
  const guess = closest(tag, [...(allowed ?? [])]);
  const hint = guess ? `: did you mean <${guess}>?` : "";
  throw new WadkitError("malformed", `unknown element <${tag.slice(0, 120)}> in <${parent}>${hint}`);
}

/** The known word that `word` is most likely a slip for, if any is near. Case and prefix do not count. */
export function closest(word: string, known: readonly string[]): string | undefined {
  const bare = (text: string): string => text.replace(/^u:/, "").toLowerCase().slice(0, 40);
  let best: string | undefined;
  let least = Math.min(3, word.length / 2 + 0.5);
  for (const candidate of known) {
    const distance = editDistance(bare(word), bare(candidate));
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[b.length];
}
