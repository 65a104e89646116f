import { pathToFileURL } from "node:url";
import {
  credentialsIn,
  formatPlatform,
  type Unit,
  unitLabel,
  WadkitError,
  type Warning,
} from "@wadkit/metadata";
import { checkFields, checkValue, kinds } from "@wadkit/metadata/internal";
import { type CopyDraft, importCopying, nodeDisk } from "@wadkit/metadata/node/internal";
import { createPlanner, type Plan, type Request } from "@wadkit/solver";
import { asWadkitError, removeAll } from "../disk/files.ts";
import { withLock } from "../disk/lock.ts";
import type { Sources } from "./copying.ts";
import { cwadName, type Destination, finish, openDestination, sizeIn, unpackEarlier } from "./destination.ts";
import { fetchFiles, sizeOf } from "./fetch.ts";
import { searchOptions, select } from "./select.ts";
import type { MirrorOptions, MirrorResult } from "./types.ts";

export async function mirror(
  locations: readonly string[],
  into: string,
  given: MirrorOptions,
): Promise<MirrorResult> {
  checkArguments(locations, into, given);
  const signedIn = credentialsIn([...locations, ...(given.mirrors ?? []).map(({ to }) => to)]);
  const options = { ...given, credentials: [...signedIn, ...(given.credentials ?? [])] };
  const copying = await importCopying();
  const sources = new copying.Sources(copying.nodeHost(options));
  const destination = await openDestination(copying, into, !!options.force);
  const { units, loaded, plans, warnings: noted } = await select(copying, sources, locations, options);
  const warnings = [...noted];
  const result = (fields: Partial<MirrorResult>): MirrorResult => ({
    format: 1,
    status: "ok",
    dryRun: !!options.dryRun,
    units: [],
    platforms: [],
    size: sizeOf([]),
    download: sizeOf([]),
    removed: [],
    failures: [],
    ...fields,
    warnings: [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()],
  });
  const failed = (all: readonly Plan[]): Plan[] => all.filter(({ status }) => status !== "ok");
  if (failed(plans).length > 0) return result({ status: "unsatisfiable", failures: failed(plans) });
  if (units.length + plans.length === 0)
    throw new WadkitError("not-found", "the repositories have no unit to copy");

  const twins = await sources.twins(
    locations,
    loaded.flatMap(({ documents }) => documents),
    options,
  );
  const earlier = await readEarlier(sources, destination, options);
  const draftOf = (chosen: readonly Unit[], offered: readonly Unit[]): CopyDraft =>
    copying.draftCopy({
      units: chosen,
      offered,
      originals: sources.originals,
      title: options.title,
      id: destination.id,
      digest: nodeDisk.sha256,
    });
  const offered = [...loaded.flatMap((each) => each.units), ...twins];
  const draft = options.prune
    ? draftOf(units, offered)
    : draftOf([...units, ...earlier.units], [...offered, ...earlier.p2]);
  warnings.push(...draft.warnings);
  const proofs = await prove(sources, draft, plans, options, warnings);
  if (failed(proofs).length > 0) return result({ status: "unsatisfiable", failures: failed(proofs) });

  const artifacts = draft.files.map(({ path }) => path);
  const kept = new Set(artifacts);
  const before = options.prune ? draftOf(earlier.units, []).files : [];
  const removed = before.map(({ path }) => path).filter((path) => !kept.has(path));
  const outline = {
    units: draft.units.map(unitLabel),
    platforms: plans.map(({ platform }) => formatPlatform(platform)),
    removed,
  };
  if (options.dryRun) {
    const sizes = await Promise.all(artifacts.map((path) => sizeIn(destination, path)));
    const lacking = draft.files.filter(
      ({ size }, at) => sizes[at] === undefined || sizes[at] !== (size ?? sizes[at]),
    );
    return result({ ...outline, size: sizeOf(draft.files), download: sizeOf(lacking) });
  }

  const { folder, path, isZip } = destination;
  try {
    const { measured, fetched } = await withLock(folder, async () => {
      await unpackEarlier(destination, artifacts, options.signal);
      const haul = await fetchFiles(copying, draft.files, folder, options, (warning) =>
        warnings.push(warning),
      );
      await finish(
        copying,
        destination,
        { indexes: draft.indexes(haul.measured), artifacts, stale: removed },
        options.signal,
      );
      return haul;
    });
    if (isZip) await removeAll(folder);
    return result({ ...outline, size: sizeOf([...measured.values()]), download: sizeOf(fetched) });
  } catch (error) {
    if (!(error instanceof WadkitError) || error.code !== "busy") throw asWadkitError(error, path);
    throw new WadkitError("busy", "another process is writing this mirror", {
      url: pathToFileURL(path).href,
    });
  }
}

function checkArguments(locations: readonly string[], into: string, options: MirrorOptions): void {
  const { texts, text, record, list, flag, callback } = kinds;
  checkValue("locations", locations, texts);
  checkValue("into", into, text);
  const fields = {
    request: record,
    platforms: list,
    title: text,
    dryRun: flag,
    prune: flag,
    force: flag,
    onCopy: callback,
  };
  checkFields("options", options, fields);
  if (locations.length === 0) throw new WadkitError("usage", "name a repository with --repo");
  if (into === "") throw new WadkitError("usage", "the mirror's location may not be empty");
}

/** What earlier runs copied. Where they wrote a cwad, it says more than their p2 index. */
async function readEarlier(
  sources: Sources,
  { indexes }: Destination,
  options: MirrorOptions,
): Promise<{ units: readonly Unit[]; p2: readonly Unit[] }> {
  const p2 = await sources.read(indexes, "content.jar", options, true);
  return { p2, units: indexes.has(cwadName) ? await sources.read(indexes, cwadName, options) : p2 };
}

/** Plans the request again on each platform, from nothing but the index files that are about to be written. */
async function prove(
  sources: Sources,
  draft: CopyDraft,
  plans: readonly Plan[],
  options: MirrorOptions,
  warnings: Warning[],
): Promise<Plan[]> {
  if (plans.length === 0) return [];
  const { request = {}, installed } = options;
  const indexes = draft.indexes(new Map());
  const planFrom = async (name: string, asked: Request): Promise<Plan[]> => {
    const units = await sources.read(indexes, name, options);
    const again: Plan[] = [];
    for (const { platform } of plans)
      again.push(
        await createPlanner({ units, installed, platform }).plan(asked, {
          ...searchOptions(options),
          minimize: undefined,
        }),
      );
    return again;
  };
  const fromP2 = await planFrom("content.jar", { ...request, channel: undefined });
  if (!indexes.has(cwadName)) return fromP2;
  for (const { status, summary } of fromP2)
    if (status !== "ok")
      warnings.push({
        code: "not-in-p2",
        message: `Eclipse cannot use this mirror as Wadkit can. ${summary}`,
      });
  return planFrom(cwadName, request);
}
