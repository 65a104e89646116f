// This machine and its installations

export { hostPlatform } from "./host-platform.ts";
export type { InstallationOptions } from "./installation/options.ts";
export { readInstallation } from "./installation/read-installation.ts";

// Loading

export { inspectRepositories, loadRepositories, type NodeLoadOptions } from "./load.ts";
export { createNodeTransport, type NodeTransportOptions } from "./transport/transport.ts";

// Publishing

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
