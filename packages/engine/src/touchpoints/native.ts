// The actions of p2's native touchpoint. Each changes the draft's files, and none runs a program.

import { posix, resolve } from "node:path";
import { unitLabel, WadkitError } from "@wadkit/metadata";
import { nativeTouchpointId, quote } from "@wadkit/metadata/internal";
import { fileAt, type Undo } from "../actions/draft.ts";
import type { ActionContext, Touchpoint } from "../actions/types.ts";
import { collect } from "../collect/collect.ts";
import { linkEntry, unpack } from "../collect/unpack.ts";
import { isWithin } from "../disk/paths.ts";
import { storedAt } from "../disk/store.ts";
import type { Entry } from "../state/state.ts";
import { isTrue, pathOf, reachable, required } from "./parameters.ts";
import { changeMode } from "./permissions.ts";
import { selection } from "./selection.ts";

export const nativeTouchpoint: Touchpoint = {
  id: nativeTouchpointId,
  namespace: "org.eclipse.equinox.p2.touchpoint.natives",
  actions: {
    collect,
    unzip,
    cleanupzip: cleanUp,
    copy,
    cleanupcopy: cleanUp,
    remove: (context) =>
      context.draft.remove(within(context, pathOf(context, "path")).map(({ path }) => path)),
    chmod,
    ln,
    mkdir,
    rmdir,
    checkAndPromptNativePackage,
    checkAndPromptNativePackageWindowsRegistry: checkAndPromptNativePackage,
    // It keeps p2 from updating an application of the layout before 2015 in place, which we never lay out.
    blockMacUpdate: () => undefined,
  },
};

function within({ draft }: ActionContext, folder: string): Entry[] {
  return [...draft.files.values()].filter(({ path }) => isWithin(path, folder));
}

/** The files that `source` names: the unit's own artifact, a file, or all that is in a folder of ours. */
async function sourceOf(context: ActionContext): Promise<{ base: string; entries: Entry[] }> {
  const { draft, profile, unit } = context;
  const source = required(context, "source");
  for (const { content } of draft.artifacts.get(unitLabel(unit)) ?? []) {
    if (content && [storedAt(profile.folder, content), unitLabel(unit)].includes(source)) {
      return { base: unit.id, entries: [{ kind: "file", path: unit.id, content }] };
    }
  }
  const base = pathOf(context, "source");
  const file = await fileAt(profile.folder, draft, base);
  const entries = file?.kind === "file" ? [file] : within(context, base);
  if (entries.length === 0) throw new WadkitError("not-found", `there is no ${quote(base)}`);
  return { base, entries };
}

async function unzip(context: ActionContext): Promise<Undo> {
  const { base, entries } = await sourceOf(context);
  const [archive] = entries;
  if (archive.kind !== "file" || archive.path !== base) {
    throw new WadkitError("malformed", `${quote(base)} is a folder, not a zip file`);
  }
  const file = storedAt(context.profile.folder, archive.content);
  return context.draft.put(
    await unpack(file, pathOf(context, "target"), context, selection(context.parameters)),
  );
}

async function copy(context: ActionContext): Promise<Undo> {
  const { draft, profile, unit } = context;
  const { base, entries } = await sourceOf(context);
  const target = pathOf(context, "target");
  const copies: Entry[] = [];
  for (const entry of entries) {
    const path = posix.join(target, posix.relative(`/${base}`, `/${entry.path}`));
    if (entry.kind !== "folder" && !isTrue(context, "overwrite") && (await isTaken(context, path))) {
      throw new WadkitError("refused", `${quote(path)} exists, and overwrite is not true`);
    }
    const copied = entry.kind === "link" ? linkEntry(profile.folder, path, entry.target) : { ...entry, path };
    copies.push({ ...copied, owner: unitLabel(unit) });
  }
  return draft.put(copies);
}

/** What the version being replaced left behind is about to go, and so is in nobody's way. */
async function isTaken({ draft, profile, operand }: ActionContext, path: string): Promise<boolean> {
  const entry = await fileAt(profile.folder, draft, path);
  return !!entry && (!operand.before || entry.owner !== unitLabel(operand.before));
}

/** Removes what this unit put under `target`, but not its own bundle or feature. */
function cleanUp(context: ActionContext): Undo {
  const owner = unitLabel(context.unit);
  const own = context.draft.artifacts
    .get(owner)
    ?.flatMap(({ location }) => location?.replace(/\/$/, "") ?? []);
  const entries = within(context, pathOf(context, "target")).filter(
    (entry) => entry.owner === owner && !own?.some((location) => isWithin(entry.path, location)),
  );
  return context.draft.remove(entries.map(({ path }) => path));
}

export async function chmod(context: ActionContext): Promise<Undo> {
  const { absoluteFiles, absoluteFile } = context.parameters;
  const paths = absoluteFiles
    ? absoluteFiles
        .split(/[,;]/)
        .filter((path) => path.trim())
        .map((path) => reachable(context, path.trim()))
    : [absoluteFile ? pathOf(context, "absoluteFile") : pathOf(context, "targetDir", "targetFile")];
  const changed: Entry[] = [];
  for (const path of paths) changed.push(...(await withPermissions(context, path)));
  return context.draft.put(changed);
}

async function withPermissions(context: ActionContext, path: string): Promise<Entry[]> {
  const { draft, parameters, profile, unit, warn } = context;
  const permissions = required(context, "permissions");
  const named = await fileAt(profile.folder, draft, path);
  const linked = named?.kind === "link" && draft.files.get(posix.join(posix.dirname(path), named.target));
  const inside = named?.kind === "file" ? [] : within(context, path);
  if (!named && inside.length === 0) {
    // Published metadata often names a file that its archive lacks, which must not fail the whole run.
    const message = `${unitLabel(unit)} sets the permissions of ${quote(path)}, which is not there`;
    warn({ code: "chmod-missing", message });
    return [];
  }
  const isRecursive = /(?:^|\s)-R\b/.test(parameters.options ?? "");
  const own = linked || named || (path === "" ? undefined : ({ kind: "folder", path } as const));
  return [own, ...(isRecursive ? inside : [])].flatMap((entry) => {
    if (!entry || entry.kind === "link") return [];
    const mode = changeMode(entry.mode ?? (entry.kind === "file" ? 0o644 : 0o755), permissions);
    // A folder that its owner cannot enter or change could never be updated.
    return { owner: unitLabel(unit), ...entry, mode: entry.kind === "file" ? mode : mode | 0o700 };
  });
}

export async function ln(context: ActionContext): Promise<Undo | undefined> {
  const { draft, profile, unit } = context;
  const path = pathOf(context, "targetDir", "linkName");
  // A link in a pool outside has to stay within the pool.
  const base = draft.pool !== undefined && isWithin(path, draft.pool) ? draft.pool : ".";
  const link = linkEntry(
    resolve(profile.folder, base),
    base === "." ? path : path.slice(base.length + 1),
    required(context, "linkTarget"),
  );
  // As with the command, a link does not replace a file unless it is forced.
  if (!isTrue(context, "force") && (await isTaken(context, path))) return undefined;
  return draft.put([{ ...link, path, owner: unitLabel(unit) }]);
}

export function mkdir(context: ActionContext): Undo {
  return context.draft.put([
    { kind: "folder", path: pathOf(context, "path"), owner: unitLabel(context.unit) },
  ]);
}

/** The folder goes only if it is empty. */
export function rmdir(context: ActionContext): Undo | undefined {
  const path = pathOf(context, "path");
  return context.draft.files.get(path)?.kind === "folder" ? context.draft.remove([path]) : undefined;
}

function checkAndPromptNativePackage(context: ActionContext): undefined {
  const needs = `needs the system package ${required(context, "package")} on ${required(context, "distro")}`;
  context.warn({
    code: "native-package",
    message: `${unitLabel(context.unit)} ${needs}; install it yourself`,
  });
}
