import {
  checkApplicable,
  type Dependent,
  type KitBundleStatus,
  type KitPlanOptions,
  kitStatus,
  listKits,
  openProfile,
  type Profile,
  planKitInstall,
  planKitUninstall,
} from "@wadkit/engine";
import { formatLocation } from "@wadkit/metadata";
import { kitLoader } from "../inputs/load.ts";
import { loadOptionsOf } from "../inputs/load-options.ts";
import { platformOf, type RequestOptions } from "../options/request-options.ts";
import { type Line, print, printJson } from "../terminal/output.ts";
import { formatTable } from "../terminal/table.ts";
import { type ChangeOptions, carryOut, transportOf, underTrust } from "./carry-out.ts";

interface KitCommandOptions extends ChangeOptions, Pick<RequestOptions, "property" | "java"> {
  readonly list?: string;
  readonly dir?: readonly string[];
}

function kitOptionsOf({ installation }: Profile, options: KitCommandOptions, target = ""): KitPlanOptions {
  const properties = {
    ...Object.fromEntries(options.property ?? []),
    ...(options.list !== undefined && { "mbs.kitlist.url": options.list }),
    ...(options.dir && { "mbs.kitlist.dirs": options.dir.join(";") }),
  };
  // Where kits are is a matter for this command alone, and no part of the platform that is recorded.
  const property = options.property?.filter(([key]) => !key.startsWith("mbs."));
  return {
    properties,
    platform: platformOf({ property }, installation),
    java: options.java,
    limits: loadOptionsOf(options).limits,
    transport: transportOf(options, [target, ...Object.values(properties)]),
  };
}

export async function list(
  options: Omit<KitCommandOptions, "into"> & { readonly into?: string },
): Promise<void> {
  const { into } = options;
  const profile =
    into === undefined
      ? { folder: process.cwd(), installation: { units: [] }, warnings: [] }
      : await openProfile(into);
  const kits = await listKits(profile, kitOptionsOf(profile, { ...options, into: profile.folder }));
  if (options.json) return printJson({ format: 1, status: "ok", kits });
  if (kits.length === 0)
    return print("There are no kits. Name a list with --list, or a folder of scripts with --dir.");
  const rows = kits.map(({ number, name, script, installed }) => [
    String(number),
    name,
    formatLocation({ url: script }),
    installed ? "installed" : "",
  ]);
  print(formatTable(rows, [0]));
}

export async function status(target: string, options: KitCommandOptions): Promise<void> {
  const profile = await openProfile(options.into);
  const result = await kitStatus(profile, target, kitOptionsOf(profile, options, target));
  process.exitCode = result.status === "bad script" ? 1 : 0;
  if (options.json) return printJson({ format: 1, ...result });
  const { name = "The kit", script: url, line, message, bundles } = result;
  print([
    { text: `${name}: ${result.status}`, colour: "bold" },
    ...(message ? [`  ${formatLocation({ url, line })}: ${message}`] : []),
    ...bundles.flatMap(bundleLines),
  ]);
}

function bundleLines({
  unit,
  location,
  status,
  start,
  problem,
  dependencies,
  dependents,
}: KitBundleStatus): string[] {
  const outside = dependencies.filter(({ providers, optional }) => providers.length === 0 && !optional);
  const facts = {
    needs: [
      ...new Set(
        dependencies.flatMap(({ providers }) => (unit && providers.includes(unit) ? [] : providers)),
      ),
    ],
    "needs from Java or a repository": outside.map(({ name }) => name),
    "needed by": dependents,
  };
  return [
    `  ${unit ?? formatLocation({ url: location })}: ${status}${start ? ", to be started" : ""}`,
    ...(problem ? [`    ${problem}`] : []),
    ...Object.entries(facts).flatMap(([title, items]) =>
      items.length > 0 ? `    ${title}: ${items.join(", ")}` : [],
    ),
  ];
}

export async function install(
  target: string,
  options: KitCommandOptions & { readonly repair?: boolean },
): Promise<void> {
  const profile = await openProfile(options.into);
  checkApplicable(profile);
  await underTrust(profile, options, (trusting) => installInto(profile, target, trusting));
}

async function installInto(
  profile: Profile,
  target: string,
  options: KitCommandOptions & { readonly repair?: boolean },
): Promise<void> {
  const settings = kitOptionsOf(profile, options, target);

  const kit = await planKitInstall(profile, target, {
    ...settings,
    repair: options.repair,
    load: kitLoader(options),
  });
  const { name, bundles } = kit;
  const skips = bundles.flatMap(({ location, skipped }) =>
    skipped ? `Skipping ${formatLocation({ url: location })}: ${skipped}.` : [],
  );
  if (!options.json && skips.length > 0) print([...skips, ""]);
  await carryOut(profile, { ...kit, summary: `kit install ${name}`, details: { name, bundles } }, options);
}

export async function uninstall(
  target: string,
  options: KitCommandOptions & { readonly independent?: boolean; readonly all?: boolean },
): Promise<void> {
  const profile = await openProfile(options.into);
  const remove = (["all", "independent"] as const).find((choice) => options[choice]);
  const { name, dependents, planned } = await planKitUninstall(profile, target, {
    ...kitOptionsOf(profile, options, target),
    remove,
  });
  if (!options.json) print(dependentLines(name, dependents));
  if (planned) {
    await carryOut(
      profile,
      { ...planned, summary: `kit uninstall ${name}`, details: { name, dependents } },
      options,
    );
    return;
  }
  process.exitCode = 1;
  if (options.json) return printJson({ format: 1, status: "needed", name, dependents });
  print("Nothing has changed. --independent removes only what nothing needs, and --all removes these too.");
}

function dependentLines(name: string, dependents: readonly Dependent[]): Line[] {
  const lines = dependents.map(
    ({ unit, needs, kit }) => `  ${kit === undefined ? unit : `the kit ${kit}`} needs ${needs.join(", ")}`,
  );
  return lines.length > 0 ? [{ text: `These depend on the kit ${name}:`, colour: "bold" }, ...lines, ""] : [];
}
