import { unitLabel, WadkitError } from "@wadkit/metadata";
import { inParallel, throwIfAborted } from "@wadkit/metadata/internal";
import type { Undo } from "../actions/draft.ts";
import type { ActionContext, Progress } from "../actions/types.ts";
import { parametersOf } from "../touchpoints/variables.ts";
import type { Job, Schedule } from "./schedule.ts";

/** What all the actions of a run share. */
export interface Run
  extends Pick<ActionContext, "profile" | "draft" | "downloads" | "admit" | "signal" | "warn"> {
  readonly undos: Undo[];
  readonly onProgress?: (progress: Progress) => void;
}

export async function runPhase({ phase, jobs }: Schedule, run: Run): Promise<void> {
  const size = ({ unit }: Job): number =>
    unit.artifacts.reduce((sum, artifact) => sum + (artifact.size ?? 0), 0);
  const bytes = { done: 0, total: jobs.reduce((sum, job) => sum + size(job), 0) };
  let done = 0;
  const report = (unit?: string): void =>
    run.onProgress?.({ phase: phase.id, unit, done, total: jobs.length, bytes: { ...bytes } });
  // One failure ends the work that is under way beside it, such as a long download.
  const failed = new AbortController();
  const work = async (job: Job): Promise<void> => {
    const signal = AbortSignal.any([failed.signal, ...(run.signal ? [run.signal] : [])]);
    let counted = 0;
    const received = (count: number): void => {
      bytes.done += Math.min(count, size(job)) - counted;
      counted = Math.min(count, size(job));
      report(unitLabel(job.unit));
    };
    await runJob(phase.id, job, { ...run, signal, received });
    done++;
    received(size(job));
  };
  report();
  await inParallel(jobs, work, phase.concurrency ?? 1, () => failed.abort());
}

async function runJob(
  phase: string,
  { unit, operand, calls }: Job,
  run: Run & Pick<ActionContext, "received">,
): Promise<void> {
  const { undos, onProgress: _, ...shared } = run;
  for (const { statement, action } of calls) {
    throwIfAborted(run.signal);
    const parameters = parametersOf(statement, { ...run, phase, unit });
    try {
      const undo = await action({ ...shared, parameters, unit, operand, phase });
      if (undo) undos.push(undo);
    } catch (error) {
      if (!(error instanceof WadkitError) || error.code === "aborted") throw error;
      const reason = `${statement.action} failed for ${unitLabel(unit)}: ${error.message}`;
      throw new WadkitError(error.code, reason, undefined, { cause: error });
    }
  }
}

/** An undo that fails neither keeps the others from running nor hides the failure that called for them. */
export async function undoAll(undos: readonly Undo[], warn: Run["warn"]): Promise<void> {
  for (const undo of undos.toReversed()) {
    try {
      await undo();
    } catch (error) {
      warn({ code: "undo-failed", message: `an action could not be undone: ${String(error)}` });
    }
  }
}
