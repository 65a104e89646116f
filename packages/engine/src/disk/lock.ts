// Each process that wants to write adds a claim of its own to .wad/locks and then looks for others. Of
// two that overlap, at least one sees the other and steps back. A claim's name is never used twice, so
// anyone may remove that of a dead process without a race.
import { createHash, randomUUID } from "node:crypto";
import { promises as fs } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { threadId } from "node:worker_threads";
import { WadkitError } from "@wadkit/metadata";
import { errorCode, namesIn, removeAll, removeIfEmpty, statusAt, unless } from "./files.ts";
import { home } from "./paths.ts";

export const locksPath = `${home}/locks`;

/** A process on another machine cannot be asked after, so a writer touches its claim to show life. */
const heartbeat = { every: 2000, silence: 20_000 };
const attempts = 4;

/** This thread's claims that are in use. Any other of its claims is one that it failed to remove. */
const held = new Set<string>();

/** Runs `write` as the only writer of an installation, or throws the error coded `busy`. */
export async function withLock<T>(folder: string, write: () => Promise<T>): Promise<T> {
  const locks = join(folder, locksPath);
  const name = [await machine(), process.pid, await birth(process.pid), threadId, randomUUID()].join("_");
  const claim = join(locks, name);
  const touch = (): Promise<void> => fs.utimes(claim, new Date(), new Date()).catch(() => {});
  const pulse = setInterval(touch, heartbeat.every).unref();
  held.add(name);
  try {
    await acquire(folder, name);
    return await write();
  } finally {
    clearInterval(pulse);
    held.delete(name);
    // A claim that cannot be removed counts as dead from now on, so the outcome of `write` stands.
    await release(folder, claim).catch(() => {});
  }
}

async function acquire(folder: string, name: string): Promise<void> {
  const locks = join(folder, locksPath);
  for (let attempt = 1; ; attempt++) {
    await fs.mkdir(locks, { recursive: true });
    // A writer that is leaving may take the empty folder with it.
    if ((await unless(["ENOENT"], fs.writeFile(join(locks, name), ""), "gone")) === "gone") continue;
    const rival = await liveRival(locks, name);
    if (!rival) return;
    await fs.unlink(join(locks, name));
    if (attempt === attempts) {
      const reason = `process ${rival.split("_")[1]} holds the lock and is changing this installation; try again when it has finished`;
      throw new WadkitError("busy", reason, { url: pathToFileURL(folder).href });
    }
    await sleep(20 + Math.random() * 80);
  }
}

async function release(folder: string, claim: string): Promise<void> {
  await removeAll(claim);
  await removeIfEmpty(join(folder, locksPath));
  await removeIfEmpty(join(folder, home));
}

async function liveRival(locks: string, own: string): Promise<string | undefined> {
  for (const name of await namesIn(locks)) {
    if (name === own) continue;
    if (await isLive(locks, name)) return name;
    await removeAll(join(locks, name));
  }
  return undefined;
}

async function isLive(locks: string, name: string): Promise<boolean> {
  const [where, pid, born, thread] = name.split("_");
  if (thread === undefined) return false;
  const isBeating = Date.now() - ((await statusAt(join(locks, name)))?.mtimeMs ?? 0) < heartbeat.silence;
  if (where !== (await machine())) return isBeating;
  if (Number(pid) === process.pid && Number(thread) === threadId) return held.has(name);
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === "EPERM" && isBeating;
  }
  // Where the system does not tell when a process began, its id may since have gone to another.
  return born === "unknown" ? isBeating : born === (await birth(Number(pid)));
}

/** Names the set of processes whose ids mean the same as ours. Containers may share a host name. */
async function machine(): Promise<string> {
  const space = await fs.readlink("/proc/self/ns/pid").catch(() => "");
  return createHash("sha256").update(`${hostname()} ${space}`).digest("hex").slice(0, 12);
}

/** When a process began, where the system tells. This shows up an id that is used again, and a zombie. */
async function birth(pid: number): Promise<string> {
  if (process.platform !== "linux") return "unknown";
  const status = await unless(["ENOENT", "ESRCH", "EACCES"], fs.readFile(`/proc/${pid}/stat`, "utf8"), "");
  const fields = status.slice(status.lastIndexOf(")") + 2).split(" ");
  return fields[0] === "Z" ? "ended" : (fields[19] ?? "unknown");
}
