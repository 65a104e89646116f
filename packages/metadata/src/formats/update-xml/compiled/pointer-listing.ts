// The names behind its pointers are most of a cwad of pointers, and no other document can be asked for until they are
// listed. So plain names are hashed where they lie, and never become strings.
import { hashAscii } from "../../../base/hash.ts";
import type { ListingBuilder } from "../../../compiled/listing.ts";
import { replacing, spaceOf, topicIn, visitPointerTopics } from "../../../compiled/topics.ts";
import { namespaces } from "../../../model/requirement.ts";
import type { ElementId, XmlImage } from "../../../syntax/xml/scanner/image.ts";
import { children } from "../cursor.ts";
import { readNames } from "../pointer.ts";
import type { FeedImage } from "./feed-image.ts";

const [space, percent, ampersand, comma, dot, a] = [..." %&,.a"].map((character) => character.charCodeAt(0));

/** Adds all that a routine pointer says is behind it. */
export function listPointer(feed: FeedImage, entry: ElementId, listing: ListingBuilder, row: number): void {
  const { image } = feed;
  const index = image.child(entry, "u:index");
  const add = (element: ElementId, namespace: string): boolean =>
    listNames(image, element, namespace, listing, row);
  const before = listing.count;
  const isPlain =
    image.children(entry, "u:lists").every((each) => add(each, namespaces.unit)) &&
    image
      .children(index, "u:provided")
      .every((each) => add(each, image.attribute(each, "namespace")?.trim() ?? "")) &&
    image.children(index, "u:replaced").every((each) => add(each, replacing));
  if (isPlain) return;
  listing.count = before;
  visitPointerTopics(readNames(children(feed.cursor(entry))), (own, topic) =>
    listing.add(own, topic, row, -1),
  );
}

/** Gives up at a name that needs decoding, or that may be a description of Java. */
function listNames(
  image: XmlImage,
  element: ElementId,
  namespace: string,
  listing: ListingBuilder,
  row: number,
): boolean {
  const [first, last] = [image.contentStart(element), image.start(element + 1)];
  if (last - first !== 1) return last === first;
  const { bytes, bounds } = image.parts.texts;
  const text = ~image.records[first];
  const own = spaceOf(namespace);
  for (let at = bounds[text], from = at, end = bounds[text + 1]; at <= end; at++) {
    const byte = at < end ? bytes[at] : space;
    if (byte > comma && byte < 0x80) continue;
    if (byte === percent || byte === ampersand || byte >= 0x80) return false;
    if (byte === comma || byte === space || byte === 9 || byte === 10 || byte === 13) {
      if (bytes[from] === a && bytes[from + 1] === dot) return false;
      if (at > from) listing.add(own, topicIn(own, hashAscii(bytes, from, at)), row, -1);
      from = at + 1;
    } else if (byte < space) return false;
  }
  return true;
}
