import { defaultLimits } from "../../base/limits.ts";
import type { Disk } from "../../io/disk.ts";
import { manifestPath, parseManifest, readHeader } from "../bundle/manifest.ts";
import { withContents } from "./contents.ts";

/** Whether the bundle in a JAR or folder waits to be started by the first use of one of its classes. */
export function isLazyBundle(disk: Disk, path: string): Promise<boolean> {
  return withContents(disk, path, defaultLimits, async (contents) => {
    const file = await contents.get(manifestPath);
    if (!file) return false;
    const manifest = parseManifest(file.bytes, file.url, () => {});
    const says = (header: string): boolean | undefined =>
      readHeader(manifest, header, (value) => /^(?:lazy|true)\b/i.test(value));
    return says("Bundle-ActivationPolicy") ?? says("Eclipse-LazyStart") ?? says("Eclipse-AutoStart") ?? false;
  });
}
