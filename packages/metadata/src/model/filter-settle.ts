import { type Comparison, type Filter, joinFilters } from "./filter.ts";

/** What is left of a filter once some of its tests are decided. `decide` gives `undefined` for the others. */
export function settleFilter(
  filter: Filter,
  decide: (test: Comparison) => boolean | undefined,
): Filter | boolean {
  if ("key" in filter) return decide(filter) ?? filter;
  if (filter.op === "!") {
    const operand = settleFilter(filter.operand, decide);
    return typeof operand === "boolean" ? !operand : { op: "!", operand };
  }
  if (filter.operands.length === 0) return true;
  const decisive = filter.op === "|";
  const operands = filter.operands.map((operand) => settleFilter(operand, decide));
  if (operands.includes(decisive)) return decisive;
  return (
    joinFilters(
      filter.op,
      operands.filter((operand) => typeof operand !== "boolean"),
    ) ?? !decisive
  );
}
