// A saved plan is a plan's own JSON with one more field, `saved`, which holds all that applying it needs
// beside the artifacts. It is made from plain data, so a page in a browser can make one.

import { WadkitError } from "../../base/error.ts";
import type { Limits } from "../../base/limits.ts";
import { withoutCredentials } from "../../base/urls.ts";
import { type Installation, isJavaChoice, type Root } from "../../model/installation.ts";
import type { Platform } from "../../model/platform.ts";
import { type Unit, unitLabel } from "../../model/unit.ts";
import { parseVersionedJson } from "../../syntax/text/versioned-json.ts";
import { type Fingerprint, fingerprint } from "./fingerprint.ts";

/** The part of a plan that applying it goes by, or shows. */
export interface PlanOutline {
  readonly format: 1;
  readonly status: string;
  readonly platform: Platform;
  readonly units: readonly string[];
  readonly roots: readonly Root[];
  readonly operations: readonly {
    readonly kind: "install" | "update" | "uninstall";
    readonly id: string;
    readonly from?: string;
    readonly to?: string;
    readonly reason: string;
  }[];
  readonly summary: string;
  readonly download: { readonly bytes: number; readonly unknown: number };
}

/** What saving adds to a plan, so that it can be applied with no repository. */
export interface Pins extends Pick<Installation, "java"> {
  /** The installation that the plan was made for. */
  readonly installed: Fingerprint;
  /** A cwad of the units to be installed, with the URLs, sizes and checksums of their artifacts. */
  readonly metadata: string;
  /** The URLs of the repositories, whose signatures an installation with trusted keys looks at again. */
  readonly sites?: readonly string[];
}

/** A saved plan, read back. */
export interface SavedPlan extends Pick<Installation, "java">, Pick<Pins, "sites"> {
  readonly plan: PlanOutline;
  readonly installed: Fingerprint;
  readonly units: readonly Unit[];
}

/**
 * A plan as JSON data that `wad apply --plan` takes. `units` must hold the units that it installs. Where
 * one is there twice, the first counts, and the other is a second source for its artifacts. `java` is that
 * of the request, for the installation to record.
 */
export async function savePlan<P extends PlanOutline>(
  plan: P,
  input: { readonly units: readonly Unit[]; readonly installed?: Installation } & Pick<
    Pins,
    "java" | "sites"
  >,
): Promise<P & { readonly saved: Pins }> {
  const { writeCwad } = await import("../update-xml/write.ts");
  const installed = fingerprint(input.installed);
  const java = input.java ?? input.installed?.java;
  const arriving = new Set(plan.units);
  for (const label of installed.units) arriving.delete(label);
  const units = [...new Set(input.units)].filter((unit) => arriving.has(unitLabel(unit)));
  const sites = input.sites?.map(withoutCredentials);
  return {
    ...plan,
    saved: {
      installed,
      ...(java && { java }),
      ...(sites && { sites }),
      metadata: writeCwad({ title: "The units of a plan", units }),
    },
  };
}

/** Reads what `savePlan` made, once it has been written as JSON. */
export async function readSavedPlan(
  source: Uint8Array | string,
  url: string,
  limits?: Limits,
): Promise<SavedPlan> {
  const { saved, ...plan } = parseVersionedJson<PlanOutline & { saved?: Pins }>(source, url, "a saved plan");
  const fault = faultOf(plan, saved);
  if (fault || !saved)
    throw new WadkitError("malformed", `this is not a plan that can be applied: ${fault}`, { url });
  const { readUpdateXml } = await import("../update-xml/read.ts");
  const { units } = await readUpdateXml(saved.metadata, url, limits).catch((error: unknown) => {
    if (!(error instanceof WadkitError)) throw error;
    throw new WadkitError(error.code, `in its field saved.metadata, ${error.reason}`, { url });
  });
  const { installed, java, sites } = saved;
  return { plan, installed, units, ...(java && { java }), ...(sites && { sites }) };
}

function faultOf(plan: Partial<PlanOutline>, saved: Partial<Pins> | undefined): string | undefined {
  if (plan.status === "unsatisfiable") return "it records that there is no plan";
  if (!saved) return "it has no metadata; save it with `wad plan --out FILE`";
  const isText = (value: unknown): boolean => typeof value === "string";
  const isList = <T>(list: readonly T[] | undefined, test: (item: T) => boolean): boolean =>
    Array.isArray(list) && list.every((item) => item !== null && test(item));
  const isOperation = ({
    kind,
    id,
    from = "",
    to = "",
    reason,
  }: PlanOutline["operations"][number]): boolean =>
    ["install", "update", "uninstall"].includes(kind) && [id, from, to, reason].every(isText);
  const fields = {
    status: plan.status === "ok",
    platform: typeof plan.platform === "object" && isList(Object.values(plan.platform ?? [0]), isText),
    units: isList(plan.units, isText),
    roots: isList(plan.roots, ({ unit }) => Array.isArray(plan.units) && plan.units.includes(unit)),
    operations: isList(plan.operations, isOperation),
    summary: isText(plan.summary),
    download: [plan.download?.bytes, plan.download?.unknown].every(Number.isFinite),
    "saved.installed": isList(saved.installed?.units, isText) && isList(saved.installed?.roots, isText),
    "saved.java": saved.java === undefined || isJavaChoice(saved.java),
    "saved.metadata": isText(saved.metadata),
    "saved.sites": saved.sites === undefined || isList(saved.sites, isText),
  };
  const [wrong] = Object.entries(fields).find(([, isRight]) => !isRight) ?? [];
  return wrong && `its field ${wrong} is missing or damaged`;
}
