import type { Limits } from "../../../base/limits.ts";
import { memoised } from "../../../base/memoised.ts";
import { isPlainPath } from "../../../base/urls.ts";
import { outermostScope, type Scope } from "../../../syntax/xml/document-names.ts";
import type { XmlElement } from "../../../syntax/xml/element.ts";
import { ImageTree } from "../../../syntax/xml/image-tree.ts";
import type { ElementId, XmlImage } from "../../../syntax/xml/scanner/image.ts";
import { additionsNamespace } from "../additions.ts";
import { type Cursor, cursorAt, type Reading, startReading } from "../cursor.ts";
import { atomNamespace, updateNamespace } from "../vocabulary.ts";

const usualPrefixes = new Map([
  ["", atomNamespace],
  ["u", updateNamespace],
  ["x", additionsNamespace],
]);

/** A scanned cwad, whose parts can be read by number, or handed to the ordinary reader as trees. */
export class FeedImage {
  readonly image: XmlImage;
  readonly url: string;
  readonly limits: Limits;
  readonly tree: ImageTree;
  /** Inside the root. */
  readonly scope: Scope;
  /** For the parts of routine entries, which have nothing to warn of. */
  readonly reading: Reading;

  constructor(image: XmlImage, url: string, limits: Limits) {
    this.image = image;
    this.url = url;
    this.limits = limits;
    this.tree = new ImageTree(image, url);
    this.scope = this.tree.startTag(image.root, outermostScope()).scope;
    this.reading = startReading(url, limits);
  }

  /** Whether it is a feed whose prefixes mean what they usually do, so that names can be taken as they are written. */
  get isUsual(): boolean {
    const { image, scope } = this;
    const uses = (prefix: string): boolean => image.parts.names.some((name) => name.startsWith(`${prefix}:`));
    return (
      image.name(image.root) === "feed" &&
      image.attribute(image.root, "xml:base") === undefined &&
      [...usualPrefixes].every(
        ([prefix, namespace]) => scope.declared.get(prefix) === namespace || (prefix !== "" && !uses(prefix)),
      )
    );
  }

  element(id: ElementId): XmlElement {
    return this.tree.element(id, this.scope);
  }

  cursor(id: ElementId): Cursor {
    return cursorAt(this.element(id), this.reading);
  }

  /** An element less those of some names, at any depth. */
  without(id: ElementId, names: ReadonlySet<string>): XmlElement {
    return this.tree.altered(id, this.scope, (child) =>
      names.has(this.image.name(child)) ? undefined : this.without(child, names),
    );
  }

  /** An element with only its children of some names. */
  only(id: ElementId, names: readonly string[]): Cursor {
    const kept = (child: ElementId): XmlElement | undefined =>
      names.includes(this.image.name(child)) ? this.element(child) : undefined;
    return cursorAt(this.tree.altered(id, this.scope, kept), this.reading);
  }

  /** Where a link of a routine entry leads, if that takes no parsing. */
  usualLink(link: string): string | undefined {
    if (isPlainPath(link)) return this.folderAbove("") + link;
    if (/^(?:https?|file):\/\/[^@\s]*$/.test(link)) return link;
    const [climb] = /^(?:\.\.\/)*/.exec(link) as RegExpExecArray;
    return isPlainPath(link.slice(climb.length))
      ? this.folderAbove(climb) + link.slice(climb.length)
      : undefined;
  }

  private readonly folderAbove = memoised((climb: string): string => new URL(climb || ".", this.url).href);

  /** Those of a routine entry, or else its feed's. */
  channels(entry: ElementId, inherited: readonly string[]): readonly string[] {
    const { image } = this;
    const own = image
      .children(entry, "category")
      .filter((each) => image.attribute(each, "scheme") !== undefined);
    return own.length > 0 ? own.map((each) => image.attribute(each, "term")?.trim() ?? "") : inherited;
  }

  isBundle(payload: ElementId): boolean {
    return this.image.name(payload) === "u:wad" && this.image.attribute(payload, "bundle") !== "false";
  }

  /** The `<u:wad>` or `<u:awad>` of a routine entry, unless it is a pointer. */
  payload(entry: ElementId): ElementId | undefined {
    const { image } = this;
    const { records } = image;
    const content = image.child(entry, "content") as ElementId;
    for (let at = image.contentStart(content), end = image.start(content + 1); at < end; at++)
      if (records[at] >= 0) return records[at];
    return undefined;
  }
}
