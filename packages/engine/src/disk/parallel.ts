/**
 * Works on several items at once. After a failure it starts no more, and it rejects only when all that
 * were started have ended, so that no write is still under way when the clean-up begins.
 */
export async function inParallel<T>(
  items: readonly T[],
  work: (item: T) => Promise<unknown>,
  width = 8,
  onFailure?: () => void,
): Promise<void> {
  const failures: unknown[] = [];
  let next = 0;
  async function worker(): Promise<void> {
    while (next < items.length && failures.length === 0) {
      await work(items[next++]).catch((error: unknown) => {
        failures.push(error);
        onFailure?.();
      });
    }
  }
  await Promise.all(Array.from({ length: width }, worker));
  if (failures.length > 0) throw failures[0];
}
