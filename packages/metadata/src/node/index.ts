export { loadInstalledCwad, loadRepositories, type NodeLoadOptions } from "./load.ts";
export {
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
