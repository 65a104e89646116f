// Answers the page's calls. A call that the page cancels stops at the solver's next check of its signal.
import type { FromWorker, ToWorker } from "../protocol.ts";
import { createService } from "./service.ts";

const send = (message: FromWorker): void => postMessage(message);
const service = createService((progress) => send({ progress }));
const running = new Map<number, AbortController>();

addEventListener("message", async ({ data }: MessageEvent<ToWorker>) => {
  if ("cancel" in data) return running.get(data.cancel)?.abort();
  const { call, method, input } = data;
  const controller = new AbortController();
  running.set(call, controller);
  try {
    send({ call, output: await service[method](input as never, controller.signal) });
  } catch (error) {
    send({ call, failure: error instanceof Error ? error.message : String(error) });
  } finally {
    running.delete(call);
  }
});
