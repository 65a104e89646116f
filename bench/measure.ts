import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const scratch = mkdtempSync(join(tmpdir(), "wad-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

// Node reads these certificates as it starts, which takes longer than the rest of its start-up.
delete process.env.NODE_EXTRA_CA_CERTS;

export function scratchFolder(): string {
  return mkdtempSync(join(scratch, "b-"));
}

/** One whole process. */
export interface Run {
  readonly ms: number;
  /** Peak resident memory. NaN without GNU time. */
  readonly megabytes: number;
  readonly stdout: string;
}

export async function run(
  command: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv = {},
): Promise<Run> {
  const memory = join(scratch, "memory");
  const timed = existsSync("/usr/bin/time") ? ["/usr/bin/time", "-q", "-f", "%M", "-o", memory] : [];
  const [program, ...rest] = [...timed, command, ...args];
  const start = performance.now();
  const child = spawn(program, rest, { env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const [out, err]: Buffer[][] = [[], []];
  child.stdout.on("data", (chunk) => out.push(chunk));
  child.stderr.on("data", (chunk) => err.push(chunk));
  const code = await new Promise((done, fail) => child.on("close", done).on("error", fail));
  const ms = performance.now() - start;
  if (code !== 0 && code !== 1) throw new Error(`${command} failed: ${Buffer.concat(err)}`);
  const megabytes = timed.length > 0 ? Number(readFileSync(memory, "utf8")) / 1024 : Number.NaN;
  return { ms, megabytes, stdout: Buffer.concat(out).toString() };
}

/** By default the cache is empty, so the run also pays for filling it. */
export function wad(args: readonly string[], cache = scratchFolder()): Promise<Run> {
  return run(process.execPath, [resolve("packages/cli/bin/wad.js"), ...args], { WAD_CACHE: cache });
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs the contenders in turn, so that a change in the machine's load hits all alike. The first round only warms up. */
export async function race(rounds: number, contenders: readonly (() => Promise<Run>)[]): Promise<Run[]> {
  const runs = contenders.map((): Run[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [i, contender] of contenders.entries()) runs[i].push(await contender());
  }
  return runs.map(([, ...all]) => ({
    ms: median(all.map(({ ms }) => ms)),
    megabytes: median(all.map(({ megabytes }) => megabytes)),
    stdout: all[0].stdout,
  }));
}

/** The median time of some work in this process, and its last result. */
export async function timed<T>(rounds: number, work: () => Promise<T>): Promise<{ ms: number; result: T }> {
  const runs: { ms: number; result: T }[] = [];
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    const result = await work();
    runs.push({ ms: performance.now() - start, result });
  }
  return { ms: median(runs.map(({ ms }) => ms)), result: runs[rounds - 1].result };
}
