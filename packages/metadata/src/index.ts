// Errors and limits

export { type ErrorCode, formatLocation, type Location, WadkitError, type Warning } from "./error.ts";
export { defaultLimits, type Limits } from "./limits.ts";

// Units

export type { Installation, Root, StartSetting } from "./model/installation.ts";
export {
  type Capability,
  type CapabilityTest,
  createRequirement,
  type Necessity,
  namespaces,
  type Requirement,
  type RequirementRole,
  type UnitTest,
} from "./model/requirement.ts";
export {
  type Artifact,
  type CapabilityIndex,
  type ChecksumAlgorithm,
  compareUnits,
  copyUnit,
  createUnit,
  type Patch,
  type Provider,
  type Replaced,
  type Unit,
  unitLabel,
  unitMeets,
} from "./model/unit.ts";
export type { Instruction, Prose, UnitDetails } from "./model/unit-details.ts";

// Versions and ranges

export { exactly, type Interval, inRange, parseRange, type VersionRange } from "./model/range.ts";
export { compareVersions, parseVersion, type Version, type VersionScheme } from "./model/version.ts";

// Platforms and filters

export { type Filter, type FilterSyntax, formatFilter, parseFilter } from "./model/filter.ts";
export type { AttributeValue } from "./model/filter-match.ts";
export {
  appliesTo,
  createPlatform,
  formatPlatform,
  type Platform,
  type PlatformChoice,
} from "./model/platform.ts";

// Loading

export { type Credential, credentialsIn } from "./load/credentials.ts";
export { createFetchTransport } from "./load/fetch-transport.ts";
export { inspectRepositories, loadRepositories } from "./load/load.ts";
export type { LoadOptions, LoadProgress, Repositories } from "./load/load-options.ts";
export type { Mirror } from "./load/mirrors.ts";
export type { GetOptions, Resource, Transport } from "./load/transport.ts";

// What an inspection finds

export type { Finding, Severity } from "./finding.ts";
export type { Inspection, InspectOptions } from "./inspect/inspection.ts";

// Reading and writing UPDATE.XML

export type { Heading } from "./update-xml/atom.ts";
export type { InstallationRecord } from "./update-xml/installation-record.ts";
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

// Saved plans

export type { Fingerprint } from "./saved-plan/fingerprint.ts";
export {
  type Pins,
  type PlanOutline,
  readSavedPlan,
  type SavedPlan,
  savePlan,
} from "./saved-plan/saved-plan.ts";

// What instructions will do

export { type StartLevel, startLevels } from "./instructions/start-levels.ts";
export type { Statement } from "./instructions/statement.ts";
