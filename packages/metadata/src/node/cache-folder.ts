import { homedir } from "node:os";
import { join } from "node:path";

/** Where the command line keeps its cache: `$WAD_CACHE`, or `wadkit` in the user's own cache folder. */
export function usualCacheFolder(): string {
  const { WAD_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return WAD_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "wadkit");
}
