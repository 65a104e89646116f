export { isLazyBundle } from "./activation.ts";
export { hostPlatform } from "./host-platform.ts";
export { findP2Profile } from "./installation/eclipse-folder.ts";
export { existingPath } from "./installation/locations.ts";
export type { InstallationOptions } from "./installation/options.ts";
export { readInstallation } from "./installation/read-installation.ts";
export { readCurrentState, readRecordedInstallation, statePaths } from "./installation/recorded-state.ts";
export { inspectRepositories, loadInstalledCwad, loadRepositories, type NodeLoadOptions } from "./load.ts";
export {
  type CollectOptions,
  type ComposeOptions,
  collectDocument,
  type GroupOptions,
  groupDocument,
} from "./publish/compose.ts";
export { type ConvertOptions, convertRepository } from "./publish/convert.ts";
export {
  type Composed,
  type DeriveOptions,
  deriveDocument,
  type Publication,
  type PublishOptions,
  publishFolder,
} from "./publish/publish-folder.ts";
export {
  type BundleFolder,
  type BundleOptions,
  readBundle,
  readBundleFolder,
} from "./publish/read-bundles.ts";
export { createNodeTransport, type NodeTransportOptions } from "./transport/transport.ts";
export { withZipFile } from "./zip-file.ts";
