export { loadInstalledCwad, loadRepositories, type NodeLoadOptions } from "./load.ts";
export { createNodeTransport, type NodeTransportOptions } from "./transport/transport.ts";
export { withZipFile } from "./zip-file.ts";
