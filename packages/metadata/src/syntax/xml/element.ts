/** An element with its prefixes resolved and its entities decoded. */
export interface XmlElement {
  /** Empty if it is in none. */
  readonly namespace: string;
  /** Without a prefix. */
  readonly name: string;
  /** By name or, for one with a prefix, by `{namespace}name`. Namespace declarations are left out. */
  readonly attributes: ReadonlyMap<string, string>;
  /** Elements and text, in order. */
  readonly children: readonly (XmlElement | string)[];
  readonly line: number;
}

export const xmlNamespace = "http://www.w3.org/XML/1998/namespace";
