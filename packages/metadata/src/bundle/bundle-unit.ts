import { quote, WadkitError } from "../error.ts";
import { joinFilters, parseFilter } from "../model/filter.ts";
import { createUnit, type Unit } from "../model/unit.ts";
import { readCapabilities } from "./capabilities.ts";
import type { Contents, Translate } from "./contents.ts";
import { readDetails } from "./details.ts";
import { isFlagged, readIdentity } from "./identity.ts";
import { type Manifest, readHeader } from "./manifest.ts";
import { nativeCodeFilter } from "./native-code.ts";
import { readRequirements } from "./requirements.ts";

/** The wad that a manifest describes. Its artifact is the JAR or folder that the manifest is in. */
export function bundleUnit(
  manifest: Manifest,
  { url, unpacked }: Pick<Contents, "url" | "unpacked">,
  translate: Translate,
): Unit {
  const identity = readIdentity(manifest);
  return createUnit({
    id: identity.id,
    version: identity.version,
    singleton: isFlagged(identity.clause, "singleton"),
    filter: joinFilters("&", [
      readHeader(manifest, "Eclipse-PlatformFilter", parseFilter),
      readHeader(manifest, "Bundle-NativeCode", nativeCodeFilter),
    ]),
    provides: readCapabilities(manifest, identity),
    requires: readRequirements(manifest),
    artifacts: [
      { kind: "bundle", url, unpack: readHeader(manifest, "Eclipse-BundleShape", isDir) ?? unpacked },
    ],
    details: readDetails(manifest, translate),
    origin: { url },
  });
}

function isDir(shape: string): boolean {
  if (/^(?:dir|jar)$/i.test(shape)) return shape.toLowerCase() === "dir";
  throw new WadkitError("malformed", `${quote(shape)} is neither dir nor jar`);
}
