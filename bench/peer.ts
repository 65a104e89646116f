import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** Benchmarks and tests run from the checkout's root. */
export const corpus = resolve(process.env.WAD_CORPUS ?? "../shared/corpus");
export const p2Plan = resolve("bench/peers/p2-plan");
export const linux = ["--os", "linux", "--ws", "gtk", "--arch", "x86_64"];

export interface P2Answer {
  readonly name: string;
  readonly status: string;
  readonly install: string[];
  readonly add: string[];
  readonly problems?: string[];
  readonly ms: { readonly load: number; readonly plan: number };
}

export function jsonLines<T>(text: string): T[] {
  return text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** Real p2's answers to a batch, which `mode` says how to take. */
export function askP2(
  repository: string,
  mode: "--requests" | "--verify",
  batch: readonly object[],
): P2Answer[] {
  const args = ["--repo", repository, ...linux, "--no-explain", mode, "-"];
  const { status, stdout, stderr } = spawnSync(p2Plan, args, {
    input: JSON.stringify(batch),
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (status !== 0 && status !== 1) throw new Error(`p2-plan failed: ${stderr}`);
  return jsonLines(stdout);
}

export function requireCorpus(): void {
  if (existsSync(`${corpus}/p2`)) return;
  console.error(
    `There is no corpus at ${corpus}. Set WAD_CORPUS: docs/performance.md says where it comes from.`,
  );
  process.exit(2);
}
