// All that targets.ts imports when it is first called.

export { judgeAgainst } from "../validate/against.ts";
export { findPins } from "./lock.ts";
export { unitsOnPlatforms } from "./platforms.ts";
export { planTarget } from "./resolve.ts";
export { findUpdates } from "./update.ts";
export { judgeProduct } from "./validate-product.ts";
export { judgeTarget } from "./validate-target.ts";
