import type { Disk } from "../io/disk.ts";

/**
 * The existing path that one of Equinox's locations means. It writes paths and `file:` URLs, relative or
 * not, and escapes them or not according to its age, so both readings are tried.
 */
export function existingPath(disk: Disk, location: string, base: string): string | undefined {
  const path = location
    .replace(/^(?:reference:)?file:(?:\/\/(?:localhost)?(?=\/))?/i, "")
    .replace(/^\/(?=[A-Za-z]:\/)/, "");
  return [unescaped(path), path].map((reading) => disk.resolve(base, reading)).find(disk.kindAt);
}

function unescaped(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
