import { appliesTo } from "@wadkit/metadata";
import { isWithin } from "../disk/paths.ts";

/**
 * Gives the name under which `unzip` writes an entry, if it does. `path` picks a folder of the archive.
 * `include` and `exclude` are patterns between spaces, in which `*` stands for any text. As in p2, they
 * are matched against an entry's whole name.
 */
export function selection(
  parameters: Readonly<Record<string, string>>,
): (entry: string) => string | undefined {
  const prefix = (parameters.path ?? "").split("/").filter(Boolean).join("/");
  const matchesAny = (name: string, patterns: string): boolean =>
    patterns.split(/\s+/).some((pattern) => matches(name, pattern));
  return (entry) => {
    if (!isWithin(entry, prefix)) return undefined;
    const name = prefix ? entry.slice(prefix.length + 1) : entry;
    const isWanted =
      matchesAny(entry, parameters.include || "*") && !matchesAny(entry, parameters.exclude ?? "");
    return isWanted ? name : undefined;
  };
}

/** A filter's wildcards mean the same, and take no time that a pattern could blow up. */
function matches(name: string, pattern: string): boolean {
  const parts = pattern.split("*");
  return parts.length === 1 ? name === pattern : appliesTo({ op: "*", key: "name", parts }, { name });
}
