import { isPlainPath } from "../../../base/urls.ts";
import type { Decoder } from "../../../compiled/compiled-index.ts";
import { parseRange } from "../../../model/range.ts";
import type { Artifact, Unit } from "../../../model/unit.ts";
import type { Version } from "../../../model/version.ts";
import type { ElementId } from "../../../syntax/xml/scanner/image.ts";
import { artifactDefaults, checksums, readArtifacts } from "../artifacts.ts";
import { ownBundle, withOwnBundle } from "../capabilities.ts";
import { children, cursorAt, tagged } from "../cursor.ts";
import { type Entry, readDetails } from "../entry.ts";
import { openEntry } from "../read.ts";
import type { FeedImage } from "./feed-image.ts";
import type { PartReader } from "./parts.ts";
import { capabilityTags, requirementTags } from "./routine.ts";

const none: readonly never[] = [];
const planningTags = /* @__PURE__ */ new Set([...requirementTags, ...capabilityTags]);

/** Reads the fields of routine entries. `inherited` is what they take from their feed. */
export function decoderOf(feed: FeedImage, parts: PartReader, inherited: Entry): Decoder {
  const { image, url } = feed;
  const { records, bounds } = image;
  const [isRequirement, isCapability] = [requirementTags, capabilityTags].map((tags) =>
    image.parts.names.map((name) => tags.includes(name)),
  );
  const [idKey, versionKey] = [image.nameId("id"), image.nameId("version")];
  const folder = new URL(".", url).href;
  const payloadOf = (entry: ElementId): ElementId => feed.payload(entry) as ElementId;
  const versionOf = (payload: ElementId): Version => parts.version(image.valueId(payload, versionKey));
  const identityOf = (payload: ElementId): Pick<Unit, "id" | "version"> => ({
    id: image.trimmed(image.valueId(payload, idKey)),
    version: versionOf(payload),
  });
  const [readRequirement, readCapability] = [parts.requirement.bind(parts), parts.capability.bind(parts)];
  /** Reused, so that each unit costs one array of just the right size. */
  const found: unknown[] = [];

  function listed<T>(payload: ElementId, isWanted: readonly boolean[], read: (element: ElementId) => T): T[] {
    let count = 0;
    for (let at = image.contentStart(payload), end = bounds[payload + 1] >> 2; at < end; at++) {
      const child = records[at];
      if (child >= 0 && isWanted[records[bounds[child] >> 2]]) found[count++] = read(child);
    }
    return found.slice(0, count) as T[];
  }

  /** An artifact with no more than a link, a size and checksums. */
  function usualArtifact(element: ElementId, kind: Artifact["kind"], unpack: boolean): Artifact | undefined {
    const fields: { url?: string; size?: number; checksums?: Record<string, string> } = {};
    let unread = records[image.start(element) + 1];
    const take = (name: string): string | undefined => {
      const value = image.attribute(element, name);
      if (value !== undefined) unread--;
      return value;
    };
    const [href, length] = [take("href"), take("length"), take("rel"), take("type")];
    if (href !== undefined) {
      if (isPlainPath(href)) fields.url = folder + href;
      else if (/^(?:https?|file):\/\/[^@\s]*$/.test(href)) fields.url = href;
      else return undefined;
    }
    if (length !== undefined) fields.size = Number(length);
    for (let i = 0; i < checksums.length && unread > 0; i++) {
      const sum = take(checksums[i].name);
      if (sum !== undefined) fields.checksums = { ...fields.checksums, [checksums[i].algorithm]: sum };
    }
    return unread === 0 ? { kind, ...fields, unpack } : undefined;
  }

  return {
    id: (value) => image.trimmed(value),
    version: (entry) => versionOf(payloadOf(entry)),
    filter: (entry) => parts.filter(payloadOf(entry)),
    channels(entry) {
      const own = image
        .children(entry, "category")
        .filter((each) => image.attribute(each, "scheme") !== undefined);
      return own.length > 0
        ? own.map((each) => image.attribute(each, "term")?.trim() ?? "")
        : inherited.channels;
    },
    provides(entry) {
      const payload = payloadOf(entry);
      const written = listed(payload, isCapability, readCapability);
      return feed.isBundle(payload) ? withOwnBundle(written, identityOf(payload)) : written;
    },
    requires: (entry) => listed(payloadOf(entry), isRequirement, readRequirement),
    replaces: () => none,
    updates(entry) {
      const written = image.attribute(payloadOf(entry), "x:updates");
      return written === undefined ? undefined : parseRange(written);
    },
    patch: () => undefined,
    unsupported: () => none,
    artifacts(entry, unit) {
      const defaults = artifactDefaults(unit.kind, image.attribute(payloadOf(entry), "unpack") === "true");
      const artifacts: Artifact[] = [];
      for (const part of image.children(entry)) {
        const name = image.name(part);
        if (name !== "u:artifact" && (name !== "link" || image.attribute(part, "rel") !== "enclosure"))
          continue;
        artifacts.push(
          usualArtifact(part, defaults.kind, defaults.unpack) ??
            readArtifacts([feed.cursor(part)], defaults)[0],
        );
      }
      return artifacts;
    },
    details(entry) {
      const own = children(cursorAt(feed.without(entry, planningTags), feed.reading));
      const [payload] = children(tagged(own, "content")[0]);
      return readDetails(openEntry(own, inherited), payload, children(payload));
    },
    origin: (entry) => ({ url, line: image.line(payloadOf(entry)) }),
    capability: (place) =>
      isCapability[records[bounds[place] >> 2]] ? parts.capability(place) : ownBundle(identityOf(place)),
  };
}
