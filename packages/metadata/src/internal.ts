// What Wadkit's other packages share with this one. None of it is promised: any release may change it.

export type { Zip } from "./archive/zip.ts";
export type { ZipEntry } from "./archive/zip-directory.ts";

export { parseBundlesInfo } from "./bundles-info/bundles-info.ts";
export { locating, quote, throwIfAborted } from "./error.ts";
export { isBundle, isNative } from "./instructions/attachment.ts";
export { defaultStart, parseStarted, parseStartLevel } from "./instructions/start-levels.ts";
export { expandVariables, formatStatement } from "./instructions/statement.ts";
export { startsProperty, unitStatements } from "./instructions/unit-statements.ts";
export { createRewriter } from "./load/mirrors.ts";
export { isLocal, isUrl, parseUrl, refuseLocalFile, withoutCredentials } from "./load/urls.ts";
export { memoised, memoisedFor } from "./memoised.ts";
export { isInChannel, mergedChannels } from "./model/channels.ts";
export {
  attachmentAttribute,
  fragmentNamespace,
  frameworkId,
  nativeTouchpointId,
  simpleConfigurator,
} from "./model/eclipse-names.ts";
export { someTest } from "./model/filter.ts";
export { dependsOnJava, javaReleaseProperty, lastJavaRelease } from "./model/platform.ts";
export { exactVersion, rangesOverlap } from "./model/range.ts";
export { isIdNamespace, meets } from "./model/requirement.ts";
export { hostRequirement, isFragment, isFromManifest, needsFragment, passes } from "./model/unit.ts";
export { append, groupBy } from "./multimap.ts";
export { fingerprint } from "./saved-plan/fingerprint.ts";
export { decodeText } from "./text/decode.ts";
export { parseProperties } from "./text/properties.ts";
export { parseVersionedJson } from "./text/versioned-json.ts";
export { formatXml, type Tag } from "./xml/document-writer.ts";
