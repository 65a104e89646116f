import type { Warning } from "../../../base/error.ts";
import type { Limits } from "../../../base/limits.ts";
import { createFetcher } from "../../../load/fetcher.ts";
import type { Unit } from "../../../model/unit.ts";
import type { ReadOptions } from "../../format.ts";
import { readP2Repository } from "../repository.ts";

export const base = "http://site.test/";
export const iu = "org.eclipse.equinox.p2.iu";

export interface Loaded {
  readonly units: Unit[];
  readonly warnings: Warning[];
  readonly requested: string[];
}

export interface SiteOptions extends ReadOptions {
  readonly start?: string;
  readonly locale?: string;
  readonly limits?: Partial<Limits>;
}

/** Loads a site that exists only in memory. A file that is an error is thrown when it is asked for. */
export async function loadSite(
  files: Record<string, string | Uint8Array | Error>,
  options: SiteOptions = {},
): Promise<Loaded> {
  const requested: string[] = [];
  const transport = {
    async get(url: string) {
      const name = url.replace(base, "");
      const file = files[name];
      requested.push(name);
      if (file instanceof Error) throw file;
      return file === undefined
        ? undefined
        : { url, bytes: typeof file === "string" ? new TextEncoder().encode(file) : file };
    },
  };
  const context = createFetcher(transport, [], options);
  const start = base + (options.start ?? "");
  const units = await readP2Repository(start, context, options);
  if (!units) context.raiseDoubt(start);
  return { units: units ?? [], warnings: [...context.warnings], requested };
}

export function unit(id: string, body = "", version = "1.0.0"): string {
  return `<unit id='${id}' version='${version}'>${body}</unit>`;
}

export function content(units: string, before = ""): string {
  return `<?xml version='1.0' encoding='UTF-8'?>\n<repository>${before}<units>\n${units}\n</units></repository>`;
}

export function properties(values: Record<string, string>): string {
  const each = Object.entries(values).map(([name, value]) => `<property name='${name}' value='${value}'/>`);
  return `<properties>${each.join("")}</properties>`;
}

export function required(name: string, range = "0.0.0", more = "", namespace = iu): string {
  return `<required namespace='${namespace}' name='${name}' range='${range}' ${more}/>`;
}

export function composite(children: string[], atomic = false): string {
  const listed = children.map((child) => `<child location='${child}'/>`).join("");
  return `<repository>${properties({ "p2.atomic.composite.loading": String(atomic) })}<children>${listed}</children></repository>`;
}

/** Three units that between them use every construct. */
export const everyConstruct = content(
  [
    unit(
      "a",
      `<update id='old' range='[1.0.0,2.0.0)' severity='0'/>
      ${properties({ "org.eclipse.equinox.p2.name": "%n", "df_LT.n": "Café &amp; co" })}
      <provides><provided namespace='java.package' name='p' version='1.2.3'>${properties({ k: "v" })}</provided></provides>
      <requires>${required("b", "[1.0.0,2.0.0)", "optional='true' greedy='false'")}
        <required namespace='n' name='c' range='1.0'><filter>(osgi.os=linux)</filter></required>
        <requiredProperties namespace='osgi.ee' match='(version=1.8)'/></requires>
      <filter>(osgi.ws=gtk)</filter><artifacts><artifact classifier='osgi.bundle' id='a' version='1.0.0'/></artifacts>`,
    ),
    unit(
      "b",
      `<requires><required match='providedCapabilities.exists(x | x.name == $0 &amp;&amp; x.namespace == $1)'
        matchParameters='["c", "n"]' min='0' max='0'/>${required("d", "raw:[-M,M]")}</requires>
      <changes><change><to>${required("e")}</to></change></changes><licenses><license>Terms</license></licenses>`,
    ),
    unit("c", "<novelty/>"),
  ].join("\n"),
);
