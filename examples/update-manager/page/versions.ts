/** The versions of one change, without the dates of their builds unless those are all that differs. */
export function shortVersions(...versions: readonly (string | undefined)[]): string[] {
  const full = versions.filter((version) => version !== undefined);
  const short = full.map((version) => version.replace(/^(\d+\.\d+\.\d+)\.[vIM]?\d{8}.*/, "$1"));
  return new Set(short).size < new Set(full).size ? full : short;
}
