// An installation and its history

export { type PredictedBundle, type Prediction, predictLaunch } from "./launch/predict.ts";
export { collectGarbage, type HistoryEntry, type Reverted, readHistory, revert } from "./profile/history.ts";
export { openProfile, type Profile } from "./profile/profile.ts";
export type { Repository } from "./profile/state.ts";

// Applying a plan

export type { ConfiguratorMode } from "./configurator/mode.ts";
export { applyPlan, type Planned } from "./perform/apply-plan.ts";
export { type Outcome, type PerformOptions, perform } from "./perform/perform.ts";

// Phases and touchpoints of one's own

export type { Draft } from "./perform/draft.ts";
export { operandsOf } from "./perform/operands.ts";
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

// Kits

export { type ListedKit, listKits } from "./kits/catalogue.ts";
export {
  type KitInstall,
  type KitInstallOptions,
  type KitPlanOptions,
  planKitInstall,
} from "./kits/install.ts";
export type { KitOptions } from "./kits/sources.ts";
export { withStartupKit } from "./kits/startup.ts";
export { type KitBundleStatus, type KitStatus, kitStatus } from "./kits/status.ts";
export {
  type Dependent,
  type KitUninstall,
  type KitUninstallOptions,
  planKitUninstall,
} from "./kits/uninstall.ts";
