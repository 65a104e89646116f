import { promisify } from "node:util";
import { createGunzip, gunzip, gunzipSync } from "node:zlib";
import { quote, WadkitError } from "../../base/error.ts";
import { defaultLimits } from "../../base/limits.ts";
import { bounded, damaged, viewOf } from "../../syntax/archive/expansion.ts";

/** Up to this size a body is expanded in one go. */
const modestSize = 32 * 2 ** 20;
/** Below this size, a trip to another thread costs more than the work. */
const smallSize = 2 ** 16;
const what = "the compressed response";

/** Undoes a response's `Content-Encoding`. A large one is measured first, so that a bomb takes no memory. */
export async function undoEncoding(
  bytes: Uint8Array,
  encoding: string | undefined,
  url: string,
  maxBytes: number = defaultLimits.expandedBytes,
): Promise<Uint8Array> {
  const name = encoding?.trim().toLowerCase() || "identity";
  if (name === "identity") return bytes;
  if (name !== "gzip" && name !== "x-gzip") {
    throw new WadkitError(
      "unsupported",
      `the server used the encoding ${quote(name)}, which we did not ask for`,
      { url },
    );
  }
  try {
    // The trailer says how large it will be, and one buffer of that size saves joining many.
    const stated = bytes.length < 4 ? 0 : viewOf(bytes).getUint32(bytes.length - 4, true);
    const chunkSize = Math.min(stated, modestSize) + 64;
    const options = { chunkSize, maxOutputLength: Math.min(modestSize, maxBytes) };
    return stated < smallSize ? gunzipSync(bytes, options) : await promisify(gunzip)(bytes, options);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw damaged(what, { url }, cause);
  }
  let size = 0;
  for await (const chunk of bounded(createGunzip({ chunkSize: 2 ** 18 }).end(bytes), what, { url, maxBytes }))
    size += chunk.length;
  return gunzipSync(bytes, { chunkSize: Math.max(size, 64) });
}
