// All that entry.ts imports when it is first called.
export { applyEdits } from "../formats/pde/edit.ts";
export { formatLock } from "../formats/pde/lock.ts";
export { parseProduct } from "../formats/pde/product.ts";
export { parseTarget } from "../formats/pde/target.ts";
export { loadTargetWith } from "./load-target.ts";
