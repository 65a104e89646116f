import type { Filter } from "./filter.ts";
import type { VersionRange } from "./range.ts";

/** The tests that together hold when the version under `key` is in a range. A filter has no strict `<`. */
export function boundTests(key: string, { text, interval }: VersionRange): Filter[] {
  if (text === "" || !interval) return [];
  const test = (op: ">=" | "<=", value: string): Filter => ({ op, key, value });
  const { min, includesMin, max, includesMax } = interval;
  const low: Filter = includesMin ? test(">=", min.text) : { op: "!", operand: test("<=", min.text) };
  if (!max) return [low];
  return [low, includesMax ? test("<=", max.text) : { op: "!", operand: test(">=", max.text) }];
}
