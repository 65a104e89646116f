// What the engine shares with this package on Node. None of it is promised: any release may change it.

export { isLazyBundle } from "./activation.ts";
export { findP2Profile } from "./installation/eclipse-folder.ts";
export { existingPath } from "./installation/locations.ts";
export { readCurrentState, readRecordedInstallation, statePaths } from "./installation/recorded-state.ts";
export { readSystemCapabilities } from "./installation/system-capabilities.ts";
export { inParallel } from "./parallel.ts";
export { withZipFile } from "./zip-file.ts";
