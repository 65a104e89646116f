// What the command line shares with the engine. None of it is promised: any release may change it.

export { checkFit } from "./perform/apply-plan.ts";
export { refuseP2 } from "./profile/profile.ts";
