// What p2's actions keep beside a profile's states, in files of Java properties: the update sites that the IDE
// offers, and the sizes of memory that units have asked for, by which p2 tells theirs from the user's.

import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { readIfPresent } from "../configurator/boot-files.ts";
import { type ConfigIni, editConfigIni, readConfigIni } from "../configurator/config-ini.ts";
import type { Configuration, Repository } from "../state/state.ts";
import { p2Prefix } from "./share.ts";

type Settings = Pick<Configuration, "repositories" | "jvmArguments">;
type Edits = Map<string, string | undefined>;

/** The new content of each file that changes, by its path. `before` is what p2 knows of our settings, if anything. */
export async function editPreferences(
  registry: string,
  before: Settings = { repositories: [], jvmArguments: [] },
  after: Settings,
): Promise<[string, Uint8Array][]> {
  const files: [string, Uint8Array][] = [];
  async function edit(path: string, editsOf: (values: ConfigIni["values"]) => Edits): Promise<void> {
    const { bytes, url } = await readIfPresent(registry, path);
    const file = readConfigIni(bytes, url);
    const edits = editsOf(file.values);
    if (edits.size > 0) files.push([join(registry, path), editConfigIni(file, edits)]);
  }
  for (const type of ["metadata", "artifact"]) {
    const [old, next] = [before, after].map(({ repositories }) =>
      repositories.filter((it) => it.type === type),
    );
    await edit(`.data/.settings/${p2Prefix}${type}.repository.prefs`, (values) =>
      siteEdits(values, old, next),
    );
  }
  await edit(".data/org.eclipse.equinox.internal.p2.touchpoint.eclipse.actions/jvmargs", () =>
    sizeEdits(before, after),
  );
  return files;
}

/** A site has a count of those who want it. One that is there with no count is the user's. */
function siteEdits(
  values: ConfigIni["values"],
  before: readonly Repository[],
  after: readonly Repository[],
): Edits {
  const nodeOf = ({ location }: Repository): string =>
    `repositories/${location.replace(/\/$/, "").replaceAll("/", "_")}/`;
  const lacking = (these: readonly Repository[], those: readonly Repository[]): Repository[] =>
    these.filter((site) => !those.some((other) => nodeOf(other) === nodeOf(site)));
  const countOf = (node: string): number =>
    values.has(`${node}uri`) ? Number(values.get(`${node}count`)) || 1 : 0;
  const edits: Edits = new Map();
  for (const site of lacking(after, before)) {
    const node = nodeOf(site);
    const fields = { enabled: String(site.enabled), nickname: site.name, uri: site.location };
    edits.set("eclipse.preferences.version", "1").set(`${node}count`, String(countOf(node) + 1));
    if (countOf(node) === 0) for (const [key, value] of Object.entries(fields)) edits.set(node + key, value);
  }
  for (const node of lacking(before, after).map(nodeOf)) {
    if (countOf(node) > 1) edits.set(`${node}count`, String(countOf(node) - 1));
    else for (const key of values.keys()) if (key.startsWith(node)) edits.set(key, undefined);
  }
  return edits;
}

function sizeEdits(before: Settings, after: Settings): Edits {
  const edits: Edits = new Map();
  for (const flag of ["-Xms", "-Xmx", "-XX:MaxPermSize="]) {
    const [old, next] = [before, after].map(({ jvmArguments }) =>
      jvmArguments.flatMap((argument) => (argument.startsWith(flag) ? argument.slice(flag.length) : [])),
    );
    if (!isDeepStrictEqual(old, next)) edits.set(flag, next.join(",") || undefined);
  }
  return edits;
}
