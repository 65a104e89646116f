import { statSync } from "node:fs";
import { resolve } from "node:path";

export function kindAt(path: string): "file" | "folder" | undefined {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch {
    return undefined;
  }
}

/**
 * The existing path that one of Equinox's locations means. It writes paths and `file:` URLs, relative or
 * not, and escapes them or not according to its age, so both readings are tried.
 */
export function existingPath(location: string, base: string): string | undefined {
  const path = location
    .replace(/^(?:reference:)?file:(?:\/\/(?:localhost)?(?=\/))?/i, "")
    .replace(/^\/(?=[A-Za-z]:\/)/, "");
  return [unescaped(path), path].map((reading) => resolve(base, reading)).find(kindAt);
}

function unescaped(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
