import { open } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { WadkitError } from "../base/error.ts";
import { defaultLimits, type Limits } from "../base/limits.ts";
import { openZip, type Zip } from "../syntax/archive/zip.ts";
import { nodeCodec } from "./codec.ts";

/** Opens a zip file or JAR on disk for as long as `use` runs. Only the entries that it asks for are read. */
export async function withZipFile<T>(
  path: string,
  use: (zip: Zip) => Promise<T> | T,
  limits: Pick<Limits, "expandedBytes"> = defaultLimits,
): Promise<T> {
  const url = pathToFileURL(path).href;
  const fail = (cause: NodeJS.ErrnoException): never => {
    if (cause.code === "ENOENT") throw new WadkitError("not-found", "no such file", { url }, { cause });
    throw new WadkitError("io", `cannot be read: ${cause.message}`, { url }, { cause });
  };
  const file = await open(path).catch(fail);
  try {
    const { size } = await file.stat().catch(fail);
    const read = async (offset: number, length: number): Promise<Uint8Array> => {
      if (length >= 2 ** 31) throw new WadkitError("limit", "an entry is larger than 2 GB", { url });
      const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, offset).catch(fail);
      return buffer.subarray(0, bytesRead);
    };
    return await use(
      await openZip({ size, read }, { url, codec: nodeCodec, maxBytes: limits.expandedBytes }),
    );
  } finally {
    await file.close();
  }
}
