import { mkdir, open, readFile, rename, rm } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { WadkitError } from "../error.ts";

/** For `.catch`: rethrows a fault of the file system as our own error. */
export function failingAt(path: string): (cause: NodeJS.ErrnoException) => never {
  return (cause) => {
    const location = { url: pathToFileURL(path).href };
    if (cause.code === "ENOENT")
      throw new WadkitError("not-found", "no such file or folder", location, { cause });
    throw new WadkitError("io", cause.message.replace(/, \w+ '.*$/s, ""), location, { cause });
  };
}

/** With the final slash that relative links need. */
export function folderUrl(path: string): string {
  return pathToFileURL(resolve(path) + sep).href;
}

export function readIfPresent(path: string): Promise<Buffer | undefined> {
  return readFile(path).catch((cause) => (cause.code === "ENOENT" ? undefined : failingAt(path)(cause)));
}

/**
 * Gives a file new content in one step, so that a reader sees all of the old or all of the new. A file that
 * has that content already is not touched, and the result is then false.
 */
export async function replaceFile(path: string, content: string | Uint8Array): Promise<boolean> {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  if ((await readIfPresent(path))?.equals(bytes)) return false;
  const draft = join(dirname(path), `.wad-${crypto.randomUUID()}.tmp`);
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(draft, "wx");
    await file.writeFile(bytes).finally(() => file.close());
    await rename(draft, path);
    return true;
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => {});
    return failingAt(path)(cause as NodeJS.ErrnoException);
  }
}
