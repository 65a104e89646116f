import { createHash } from "node:crypto";
import { open, readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkExpandedSize } from "../../archive/expansion.ts";
import { entryTime } from "../../archive/zip-directory.ts";
import type { ContainedFile, Contents } from "../../bundle/contents.ts";
import type { Limits } from "../../limits.ts";
import type { Artifact } from "../../model/unit.ts";
import { failingAt, folderUrl } from "../files.ts";
import { withZipFile } from "../zip-file.ts";

/** Opens a JAR or an unpacked folder for as long as `use` runs. */
export async function withContents<T>(
  path: string,
  limits: Limits,
  use: (contents: Contents) => Promise<T>,
): Promise<T> {
  if ((await stat(path).catch(failingAt(path))).isDirectory()) {
    return use({ url: folderUrl(path), unpacked: true, get: (name) => readUnpacked(path, name, limits) });
  }
  const url = pathToFileURL(path).href;
  return withZipFile(
    path,
    (zip) =>
      use({
        url,
        unpacked: false,
        get: async (name) => {
          const entry = zip.find(name);
          if (entry?.kind !== "file") return undefined;
          return {
            url: `${url}!/${entry.name}`,
            bytes: await zip.read(entry),
            modified: toSecond(entryTime(entry)),
          };
        },
      }),
    limits,
  );
}

/** The path of a file below a folder, in whatever letter case it was saved. It never leads outside. */
export async function findFile(folder: string, name: string): Promise<string | undefined> {
  let path = folder;
  for (const part of name.split("/").filter((part) => part !== "" && part !== ".")) {
    const names = await readdir(path).catch((): string[] => []);
    const found = names.includes(part)
      ? part
      : names.find((other) => other.toLowerCase() === part.toLowerCase());
    if (found === undefined) return undefined;
    path = join(path, found);
  }
  return path;
}

async function readUnpacked(
  folder: string,
  name: string,
  limits: Limits,
): Promise<ContainedFile | undefined> {
  const path = await findFile(folder, name);
  if (path === undefined) return undefined;
  const url = pathToFileURL(path).href;
  const status = await stat(path).catch(failingAt(path));
  if (!status.isFile()) return undefined;
  checkExpandedSize(status.size, "the file", { url, maxBytes: limits.expandedBytes });
  return { url, bytes: await readFile(path).catch(failingAt(path)), modified: toSecond(status.mtime) };
}

function toSecond(time: Date): string {
  return time.toISOString().replace(/\.\d+Z$/, "Z");
}

/** What a client needs in order to check its download of a file. */
export async function measure(path: string): Promise<Pick<Artifact, "size" | "checksums">> {
  const file = await open(path).catch(failingAt(path));
  try {
    const hash = createHash("sha256");
    const buffer = Buffer.allocUnsafe(2 ** 20);
    let size = 0;
    for (;;) {
      const { bytesRead } = await file.read(buffer, 0, buffer.length, size).catch(failingAt(path));
      if (bytesRead === 0) return { size, checksums: { "sha-256": hash.digest("hex") } };
      hash.update(buffer.subarray(0, bytesRead));
      size += bytesRead;
    }
  } finally {
    await file.close();
  }
}
