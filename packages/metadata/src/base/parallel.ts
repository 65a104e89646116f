/**
 * Maps items in order, with a few at work at once: enough to keep the disk busy, and few open files.
 * After a failure it starts no more, and it rejects only when all that were started have ended, so that
 * no write is still under way when the clean-up begins.
 */
export async function inParallel<T, R>(
  items: readonly T[],
  work: (item: T) => Promise<R>,
  width = 8,
  onFailure?: () => void,
): Promise<R[]> {
  const results: R[] = [];
  const failures: unknown[] = [];
  const queue = items.entries();
  async function worker(): Promise<void> {
    for (const [index, item] of queue) {
      if (failures.length > 0) return;
      try {
        results[index] = await work(item);
      } catch (error) {
        failures.push(error);
        onFailure?.();
      }
    }
  }
  await Promise.all(Array.from({ length: width }, worker));
  if (failures.length > 0) throw failures[0];
  return results;
}

/** Runs tasks in order of arrival, so many at a time. */
export function createQueue(width: number): <T>(task: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let served = 0;
  let running = 0;
  return async (task) => {
    if (running < width) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      if (served < waiting.length) waiting[served++]();
      else running--;
    }
  };
}
