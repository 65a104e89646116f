import { promises as fs } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { WadkitError, type Warning } from "@wadkit/metadata";
import { throwIfAborted } from "@wadkit/metadata/internal";
import { nodeDisk, readCurrentState } from "@wadkit/metadata/node/internal";
import { asWadkitError, removeAll, removeIfEmpty, writeAtomically } from "../disk/files.ts";
import { workOf } from "../disk/journal.ts";
import { withLock } from "../disk/lock.ts";
import { isCommitted, settle } from "../disk/settle.ts";
import { storeOf } from "../disk/store.ts";
import { switchFiles } from "../disk/switch.ts";
import { type Profile, refuseP2 } from "../state/profile.ts";
import { readState, type State, type Target } from "../state/state.ts";
import { trustPath } from "../state/trust.ts";
import { adopt } from "./adopt.ts";
import { recover } from "./recover.ts";
import { transition } from "./transition.ts";

export interface Transaction {
  /** Works out the next state. It may add to the store, and changes nothing else. */
  prepare(current: State): Promise<Target>;
  /** Called if the transaction fails before it commits. */
  rollBack?(): Promise<void>;
  warn(warning: Warning): void;
  readonly signal?: AbortSignal;
}

/** Takes an installation to another state, and gives its number. If this throws, nothing has changed. */
export async function transact(profile: Profile, transaction: Transaction): Promise<number> {
  const { folder } = profile;
  let created: string | undefined;
  try {
    throwIfAborted(transaction.signal);
    refuseP2(profile);
    created = await fs.mkdir(folder, { recursive: true });
    return await withLock(folder, () => asOnlyWriter(profile, transaction));
  } catch (error) {
    for (let path = folder; created && path.length >= created.length; path = dirname(path)) {
      await removeIfEmpty(path).catch(() => {});
    }
    throw asWadkitError(error, folder);
  }
}

async function asOnlyWriter(profile: Profile, transaction: Transaction): Promise<number> {
  const { folder, state } = profile;
  const { signal, warn } = transaction;
  const unfinished = (error: unknown): void =>
    warn({ code: "clean-up", message: `the next run will finish clearing up: ${String(error)}` });
  await recover(folder);
  if ((await readCurrentState(nodeDisk, folder))?.number !== state) {
    const reason = "the installation has changed since it was read; plan again";
    throw new WadkitError("stale", reason, { url: pathToFileURL(folder).href });
  }
  try {
    await fs.mkdir(workOf(folder));
    await fs.mkdir(storeOf(folder), { recursive: true });
    const current = state === undefined ? await adopt(profile) : await readState(folder, state);
    const target = await transaction.prepare(current);
    const change = await transition(profile, current, target, warn);
    throwIfAborted(signal);
    if (!change) {
      // A new key or date alone is worth no state.
      const record = join(folder, trustPath);
      if (target.trust) await writeAtomically(record, Buffer.from(target.trust), workOf(folder));
      if (target.trust === false) await removeAll(record);
      await recover(folder).catch(unfinished);
      return current.number;
    }
    await switchFiles(folder, change, () => throwIfAborted(signal));
  } catch (error) {
    // The one step that follows the rename is a flush, and its failure does not undo the rename.
    if (!(await isCommitted(folder).catch(() => false))) {
      await transaction.rollBack?.();
      await recover(folder).catch(unfinished);
      throw error;
    }
  }
  await settle(folder)
    .then(() => removeAll(workOf(folder)))
    .catch(unfinished);
  return (state ?? 0) + 1;
}
