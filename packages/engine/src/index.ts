export type { ConfiguratorMode } from "./configurator/mode.ts";
export { type ListedKit, listKits } from "./kits/catalogue.ts";
export {
  type KitInstall,
  type KitInstallOptions,
  type KitPlanOptions,
  planKitInstall,
} from "./kits/install.ts";
export { type KitScript, parseKitScript } from "./kits/script.ts";
export type { KitOptions } from "./kits/sources.ts";
export { withStartupKit } from "./kits/startup.ts";
export { type KitBundleStatus, type KitStatus, kitStatus } from "./kits/status.ts";
export {
  type Dependent,
  type KitUninstall,
  type KitUninstallOptions,
  planKitUninstall,
} from "./kits/uninstall.ts";
export { type PredictedBundle, type Prediction, predictLaunch } from "./launch/predict.ts";
export { applyPlan, checkFit, type Planned } from "./perform/apply-plan.ts";
export type { Draft } from "./perform/draft.ts";
export { operandsOf } from "./perform/operands.ts";
export { type Outcome, type PerformOptions, perform } from "./perform/perform.ts";
export { defaultPhases } from "./perform/phases.ts";
export type {
  Action,
  ActionContext,
  Downloads,
  Operand,
  Phase,
  Progress,
  Step,
  Touchpoint,
  Undo,
} from "./perform/types.ts";
export { collectGarbage, type HistoryEntry, type Reverted, readHistory, revert } from "./profile/history.ts";
export { openProfile, type Profile, refuseP2 } from "./profile/profile.ts";
