// The cache only ever saves time. A file is named by the hash of what it was made from, so none is stale;
// it appears by a rename, so none is seen half written; and it has a checksum, so damage is noticed.
// When anything fails, the index is simply read again. The calls are synchronous because the caller is
// waiting, and a trip to another thread for each would cost more than it saves.
import {
  closeSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writevSync,
} from "node:fs";
import { join } from "node:path";
import { hashText } from "../base/hash.ts";
import type { CompiledImage, ImageCache, Numbers } from "../syntax/xml/cache/image-cache.ts";
import { decodeImage, encodeImage, imageFormat } from "../syntax/xml/cache/image-file.ts";
import { nodeCodec } from "./codec.ts";
import { sha256Of } from "./digest.ts";
import { attempt, evict, markUsed, maxCacheBytes } from "./eviction.ts";

export interface CacheBounds {
  /** Past this total, the images that were used longest ago are removed. */
  readonly maxBytes: number;
  /** A smaller file is quicker to read again. */
  readonly minSourceBytes: number;
}

const defaultBounds: CacheBounds = { maxBytes: maxCacheBytes, minSourceBytes: 8 * 1024 };

/** Keeps images in the folder `images` of a cache folder. */
export function diskImageCache(cacheFolder: string, bounds = defaultBounds): ImageCache {
  const folder = join(cacheFolder, "images");
  // One load may write hundreds of images, so the folder is weighed only when it may have become too large.
  let room = 0;
  return {
    async through<Compiled extends Numbers<Compiled>>(
      source: Uint8Array,
      variant: string,
      make: () => Promise<CompiledImage<Compiled>>,
    ): Promise<CompiledImage<Compiled>> {
      if (source.length < bounds.minSourceBytes) return make();
      const key = `${imageFormat} ${variant} ${sha256Of(source)}`;
      const path = join(folder, `${sha256Of(source)}.${(hashText(key) >>> 0).toString(16)}.image`);
      const stored = attempt(() => decodeImage<Compiled>(readFileSync(path), key, nodeCodec));
      if (stored) {
        markUsed(path);
        return stored;
      }
      const made = await make();
      const temporary = `${path}.${process.getBuiltinModule("node:crypto").randomUUID()}`;
      attempt(() => {
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        write(temporary, encodeImage(made, key, nodeCodec));
        renameSync(temporary, path);
      });
      attempt(() => rmSync(temporary, { force: true }));
      room -= attempt(() => statSync(path).size) ?? 0;
      if (room < 0) room = evict(folder, bounds.maxBytes);
      return made;
    },
  };
}

function write(path: string, pieces: readonly Uint8Array[]): void {
  const file = openSync(path, "wx");
  try {
    writevSync(file, pieces);
  } finally {
    closeSync(file);
  }
}
