// The page's end of the worker.
import type { LoadProgress } from "@wadkit/metadata";
import { useEffect, useState } from "preact/hooks";
import type { FromWorker, Input, Method, Output, ToWorker } from "../protocol.ts";

const worker = new Worker("worker.js", { type: "module" });
const send = (message: ToWorker): void => worker.postMessage(message);
const waiting = new Map<number, { resolve(output: unknown): void; reject(error: Error): void }>();
let calls = 0;

worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
  if ("progress" in data) return;
  if ("failure" in data) waiting.get(data.call)?.reject(new Error(data.failure));
  else waiting.get(data.call)?.resolve(data.output);
  waiting.delete(data.call);
});
worker.addEventListener("error", () => {
  for (const { reject } of waiting.values()) reject(new Error("The planner stopped. Reload the page."));
});

/** A call that is cancelled never settles. */
export function callWorker<M extends Method>(
  method: M,
  input: Input<M>,
  signal?: AbortSignal,
): Promise<Output<M>> {
  const call = ++calls;
  send({ call, method, input });
  signal?.addEventListener("abort", () => waiting.delete(call) && send({ cancel: call }));
  return new Promise((resolve, reject) => waiting.set(call, { resolve, reject }));
}

export interface Result<T> {
  readonly output?: T;
  readonly failure?: string;
  /** The answer is to an earlier input, or there is none yet. */
  readonly isStale: boolean;
}

/** The worker's latest answer. A change of input cancels the call that is under way. */
export function useWorker<M extends Method>(method: M, input: Input<M>): Result<Output<M>> {
  const key = JSON.stringify([method, input]);
  const [answer, setAnswer] = useState<{ key?: string; output?: Output<M>; failure?: string }>({});
  useEffect(() => {
    const controller = new AbortController();
    callWorker(method, input, controller.signal).then(
      (output) => setAnswer({ key, output }),
      (error: Error) => setAnswer({ key, failure: error.message }),
    );
    return () => controller.abort();
  }, [key]);
  return { output: answer.output, failure: answer.failure, isStale: answer.key !== key };
}

export function useProgress(): LoadProgress | undefined {
  const [progress, setProgress] = useState<LoadProgress>();
  useEffect(() => {
    const listen = ({ data }: MessageEvent<FromWorker>): void => {
      if ("progress" in data) setProgress(data.progress);
    };
    worker.addEventListener("message", listen);
    return () => worker.removeEventListener("message", listen);
  }, []);
  return progress;
}
