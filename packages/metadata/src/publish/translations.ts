import { WadkitError } from "../base/error.ts";
import type { Limits } from "../base/limits.ts";
import { manifestPath, parseManifest, readHeader } from "../formats/bundle/manifest.ts";
import { withContents } from "../formats/jars/contents.ts";
import { derive } from "../formats/jars/derive.ts";
import type { Translations } from "../formats/p2/write/texts.ts";
import { type Disk, namesIn } from "../io/disk.ts";
import type { Unit } from "../model/unit.ts";
import type { UnitDetails } from "../model/unit-details.ts";

const translatedFile = /^(.*?)_([a-z]{2,3}(?:_[A-Z]{2}(?:_\w+)?)?)\.properties$/;

/** What a bundle or feature says in each language that it has a file for. `locale` is the one it was read in. */
export async function readAllTranslations(
  disk: Disk,
  unit: Unit,
  locale: string | undefined,
  limits: Limits,
): Promise<Translations> {
  const translations = new Map<string, UnitDetails>();
  const path = unit.origin && disk.toPath(unit.origin.url);
  // A unit that a p2.inf adds has no file of its own.
  if (!path || !disk.kindAt(path) || path.endsWith("p2.inf")) return translations;
  const warn = (): void => {};
  await withContents(disk, path, limits, async (contents) => {
    const isFeature = unit.kind === "awad" || unit.artifacts[0]?.kind === "feature";
    const file = isFeature ? undefined : await contents.get(manifestPath);
    const stated =
      file && readHeader(parseManifest(file.bytes, file.url, warn), "Bundle-Localization", String);
    const base = isFeature ? "feature" : stated || "OSGI-INF/l10n/bundle";
    const folder = base.replace(/[^/]*$/, "");
    const names = contents.unpacked
      ? (await namesIn(disk, disk.join(path, folder))).map((name) => folder + name)
      : await disk.withZip(path, async ({ entries }) => entries.map(({ name }) => name), limits);
    const found = names
      .filter((name) => name.startsWith(`${base}_`))
      .flatMap((name) => translatedFile.exec(name.slice(base.length))?.[2] ?? []);
    // The file with no language in its name is English as a rule, and the site's own language may not be.
    for (const each of [...new Set([...found, ...(locale ? ["en"] : [])])].sort()) {
      try {
        translations.set(each, (await derive(contents, { warn, limits, locale: each })).unit.details);
      } catch (error) {
        if (!(error instanceof WadkitError) || error.code !== "malformed") throw error;
      }
    }
  });
  return translations;
}
