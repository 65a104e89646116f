import { joinFilters, parseFilter } from "../../model/filter.ts";
import { createUnit, type Unit } from "../../model/unit.ts";
import { readCapabilities } from "./capabilities.ts";
import type { Contents, Translate } from "./contents.ts";
import { readDetails } from "./details.ts";
import { isFlagged, readIdentity } from "./identity.ts";
import { type Manifest, readClauses, readHeader } from "./manifest.ts";
import { type ReleaseManifest, requirementsByRelease } from "./multi-release.ts";
import { nativeCodeFilter, requiredPlatforms } from "./native-code.ts";
import { readRequirements } from "./requirements.ts";
import { checkValidity } from "./validity.ts";

/** The wad that a manifest describes. Its artifact is the JAR or folder that the manifest is in. */
export function bundleUnit(
  manifest: Manifest,
  { url, unpacked }: Pick<Contents, "url" | "unpacked">,
  translate: Translate,
  byRelease: readonly ReleaseManifest[] = [],
): Unit {
  const identity = readIdentity(manifest);
  checkValidity(manifest, identity);
  const provides = readCapabilities(manifest, identity);
  return createUnit({
    id: identity.id,
    version: identity.version,
    singleton: isFlagged(identity.clause, "singleton"),
    filter: joinFilters("&", [
      readHeader(manifest, "Eclipse-PlatformFilter", parseFilter),
      readHeader(manifest, "Bundle-NativeCode", nativeCodeFilter),
      ...readClauses(manifest, "Require-Capability", requiredPlatforms),
    ]),
    provides,
    requires: requirementsByRelease(manifest, byRelease, (each) =>
      readRequirements(each, identity, provides),
    ),
    artifacts: [
      { kind: "bundle", url, unpack: readHeader(manifest, "Eclipse-BundleShape", isDir) ?? unpacked },
    ],
    details: readDetails(manifest, translate),
    origin: { url },
  });
}

/** The framework never reads this header, so any other word in it says nothing. */
function isDir(shape: string): boolean | undefined {
  return /^(?:dir|jar)$/i.test(shape) ? shape.toLowerCase() === "dir" : undefined;
}
