export type { Zip } from "./archive/zip.ts";
export type { ZipEntry } from "./archive/zip-directory.ts";
export { parseBundlesInfo } from "./bundles-info/bundles-info.ts";
export {
  type ErrorCode,
  formatLocation,
  type Location,
  locating,
  quote,
  throwIfAborted,
  WadkitError,
  type Warning,
} from "./error.ts";
export type { Finding, Severity } from "./finding.ts";
export type { Inspection, InspectOptions } from "./inspect/inspection.ts";
export { isBundle, isNative } from "./instructions/attachment.ts";
export {
  defaultStart,
  frameworkId,
  parseStarted,
  parseStartLevel,
  type StartLevel,
  startLevels,
} from "./instructions/start-levels.ts";
export {
  expandVariables,
  formatStatement,
  parseInstruction,
  type Statement,
} from "./instructions/statement.ts";
export { startsProperty, unitStatements } from "./instructions/unit-statements.ts";
export { defaultLimits, type Limits } from "./limits.ts";
export { type Credential, credentialsIn } from "./load/credentials.ts";
export { createFetchTransport } from "./load/fetch-transport.ts";
export { inspectRepositories, loadRepositories } from "./load/load.ts";
export type { LoadOptions, LoadProgress, Repositories } from "./load/load-options.ts";
export type { Mirror } from "./load/mirrors.ts";
export { createRewriter } from "./load/mirrors.ts";
export type { GetOptions, Resource, Transport } from "./load/transport.ts";
export { isLocal, parseUrl, refuseLocalFile, withoutCredentials } from "./load/urls.ts";
export { type Filter, formatFilter, parseFilter } from "./model/filter.ts";
export type { AttributeValue } from "./model/filter-match.ts";
export type { Installation, Root, StartSetting } from "./model/installation.ts";
export {
  appliesTo,
  createPlatform,
  formatPlatform,
  type Platform,
  type PlatformChoice,
} from "./model/platform.ts";
export {
  exactly,
  exactVersion,
  inRange,
  parseRange,
  rangesOverlap,
  type VersionRange,
} from "./model/range.ts";
export {
  type Capability,
  createRequirement,
  meets,
  type Necessity,
  namespaces,
  type Requirement,
} from "./model/requirement.ts";
export {
  type Artifact,
  type CapabilityIndex,
  compareUnits,
  copyUnit,
  createUnit,
  type Patch,
  type Unit,
  unitLabel,
  unitMeets,
} from "./model/unit.ts";
export type { Instruction, Prose, UnitDetails } from "./model/unit-details.ts";
export { compareVersions, parseVersion, type Version } from "./model/version.ts";
export { type Fingerprint, fingerprint } from "./saved-plan/fingerprint.ts";
export { type PlanOutline, readSavedPlan, type SavedPlan, savePlan } from "./saved-plan/saved-plan.ts";
export { decodeText } from "./text/decode.ts";
export { parseProperties } from "./text/properties.ts";
export { parseVersionedJson } from "./text/versioned-json.ts";
export type { Heading } from "./update-xml/atom.ts";
export type { Pointer } from "./update-xml/pointer.ts";
export { type PointerIndex, summariseUnits } from "./update-xml/pointer-index.ts";
export { readInstalledCwad, readUnit, readUpdateXml, type UpdateDocument } from "./update-xml/read.ts";
export {
  type Cwad,
  type WriteOptions,
  writeCwad,
  writeInstalledCwad,
  writeUnit,
} from "./update-xml/write.ts";
export { formatXml, type Tag } from "./xml/document-writer.ts";
