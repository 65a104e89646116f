import { quote, WadkitError } from "../../base/error.ts";
import { type XmlElement, xmlNamespace } from "./element.ts";

/** Namespaces by prefix, innermost declarations first. The default namespace has the empty prefix. */
export interface Scope {
  readonly declared: ReadonlyMap<string, string>;
  readonly outer?: Scope;
}

export function outermostScope(): Scope {
  return { declared: new Map([["xml", xmlNamespace]]) };
}

/** Resolves the prefixes of a start tag, and gives the scope of what is inside it. */
export function resolveNames(
  tag: string,
  written: readonly (readonly [string, string])[],
  outer: Scope,
): Pick<XmlElement, "namespace" | "name" | "attributes"> & { readonly scope: Scope } {
  const scope = scopeOf(written, outer);
  const attributes = new Map<string, string>();
  for (const [key, value] of written) {
    if (isDeclaration(key)) continue;
    attributes.set(key.includes(":") ? `{${namespaceOf(key, scope)}}${localName(key)}` : key, value);
  }
  return { namespace: namespaceOf(tag, scope), name: localName(tag), attributes, scope };
}

function isDeclaration(attribute: string): boolean {
  return attribute === "xmlns" || attribute.startsWith("xmlns:");
}

function scopeOf(attributes: readonly (readonly [string, string])[], outer: Scope): Scope {
  const declarations = attributes.filter(([key]) => isDeclaration(key));
  if (declarations.length === 0) return outer;
  return {
    declared: new Map(declarations.map(([key, uri]) => [key.slice("xmlns:".length), uri.trim()])),
    outer,
  };
}

function namespaceOf(qualified: string, innermost: Scope): string {
  const prefix = qualified.slice(0, Math.max(0, qualified.indexOf(":")));
  for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) {
    const namespace = scope.declared.get(prefix);
    if (namespace !== undefined) return namespace;
  }
  if (prefix === "") return "";
  throw new WadkitError(
    "malformed",
    `the prefix of ${quote(qualified)} is not declared by an xmlns:${prefix}`,
  );
}

function localName(qualified: string): string {
  return qualified.slice(qualified.indexOf(":") + 1);
}
