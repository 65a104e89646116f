import { isAbsolute, join, posix } from "node:path";
import { defaultLimits, unitLabel, WadkitError } from "@wadkit/metadata";
import { inParallel, quote, throwIfAborted, type Zip, type ZipEntry } from "@wadkit/metadata/internal";
import { withZipFile } from "@wadkit/metadata/node/internal";
import type { ActionContext } from "../actions/types.ts";
import { confine, pathFrom } from "../disk/paths.ts";
import { store } from "../disk/store.ts";
import type { Entry } from "../state/state.ts";

/** Reads a zip file into the store, and gives the entries that put it under `target`. */
export async function unpack(
  file: string,
  target: string,
  { profile: { folder }, unit, downloads, signal }: ActionContext,
  select: (name: string) => string | undefined = (name) => name,
): Promise<Entry[]> {
  const limits = { ...defaultLimits, ...downloads.limits };
  const entries: Entry[] = [];
  async function read(zip: Zip): Promise<void> {
    if (zip.entries.reduce((sum, { size }) => sum + size, 0) > limits.expandedBytes) {
      throw new WadkitError("limit", `it expands past the limit expandedBytes=${limits.expandedBytes}`);
    }
    const chosen = new Map<string, ZipEntry>();
    for (const entry of zip.entries) {
      const name = select(safeName(entry.name));
      if (name) chosen.set(confine(folder, posix.join(target, name)), entry);
    }
    await inParallel([...chosen], async ([path, entry]) => {
      throwIfAborted(signal);
      entries.push({ ...(await extract(folder, zip, entry, path)), owner: unitLabel(unit) });
    });
  }
  try {
    await withZipFile(file, read, limits);
  } catch (error) {
    // The place of the file, a temporary one, would tell the user nothing.
    throw error instanceof WadkitError
      ? new WadkitError(error.code, `in its archive, ${error.reason}`)
      : error;
  }
  return entries;
}

async function extract(folder: string, zip: Zip, entry: ZipEntry, path: string): Promise<Entry> {
  if (entry.kind === "folder") return { kind: "folder", path };
  const bytes = await zip.read(entry);
  if (entry.kind === "link") return linkEntry(folder, path, Buffer.from(bytes).toString());
  const mode = (entry.mode ?? 0) & 0o100 ? 0o755 : undefined;
  return { kind: "file", path, content: await store(folder, bytes), mode };
}

function safeName(name: string): string {
  const parts = name.split(/[/\\]/);
  if (parts.includes("..") || /^(?:[/\\]|[a-z]:)/i.test(name)) {
    throw new WadkitError("refused", `the entry ${quote(name)} leads outside its folder`);
  }
  return parts.filter((part) => part !== "" && part !== ".").join("/");
}

/**
 * A link that stays within the installation. Its target is written in the shortest relative form, since
 * a `..` that came after another link could climb further than it seems to.
 */
export function linkEntry(folder: string, path: string, target: string): Entry {
  const from = posix.dirname(path);
  const to = confine(
    folder,
    isAbsolute(target) ? target : posix.join(from, target),
    `the target of ${quote(path)},`,
  );
  return { kind: "link", path, target: pathFrom(join(folder, from), join(folder, to)) || "." };
}
