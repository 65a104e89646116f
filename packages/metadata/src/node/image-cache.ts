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
import {
  type CompiledImage,
  type ImageCache,
  type Numbers,
  worthCaching,
} from "../syntax/xml/cache/image-cache.ts";
import { decodeImage, encodeImage, imageFormat } from "../syntax/xml/cache/image-file.ts";
import { nodeCodec } from "./codec.ts";
import { sha256Of } from "./digest.ts";
import { attempt, evict, markUsed, maxCacheBytes } from "./eviction.ts";

export interface CacheBounds {
  /** Past this total, the images that were used longest ago are removed. */
  readonly maxBytes: number;

  readonly minSourceBytes: number;
}

const defaultBounds: CacheBounds = { maxBytes: maxCacheBytes, minSourceBytes: worthCaching };

/** Keeps images in the folder `images` of a cache folder. */
export function diskImageCache(cacheFolder: string, bounds = defaultBounds): ImageCache {
  const folder = join(cacheFolder, "images");
  // One load may write hundreds of images, so the folder is weighed only when it may have become too large.
  let room = 0;
  return {
    async through<Compiled extends Numbers<Compiled>>(
      source: Parameters<ImageCache["through"]>[0],
      variant: string,
      make: () => Promise<CompiledImage<Compiled>>,
    ): Promise<CompiledImage<Compiled>> {
      const placeOf = (sha256: string): { key: string; path: string } => {
        const key = `${imageFormat} ${variant} ${sha256}`;
        return { key, path: join(folder, `${sha256}.${(hashText(key) >>> 0).toString(16)}.image`) };
      };
      if (!source.known && source.bytes.length < bounds.minSourceBytes) return make();
      const sought = placeOf(source.known?.sha256 ?? sha256Of(source.bytes));
      const stored = attempt(() => decodeImage<Compiled>(readFileSync(sought.path), sought.key, nodeCodec));
      if (stored) {
        markUsed(sought.path);
        return stored;
      }
      const made = await make();
      // A known file is read only now, and might just have changed.
      const { key, path } = placeOf(sha256Of(source.bytes));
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
