import type { Limits } from "../base/limits.ts";
import { type Contents, readTranslations } from "../formats/bundle/contents.ts";
import { type CategoryFile, readCategoryXml } from "../formats/category/category-xml.ts";
import { withContents } from "../formats/jars/contents.ts";
import { listTag } from "../formats/p2/write/values.ts";
import type { Disk } from "../io/disk.ts";
import { parseXml } from "../syntax/xml/document.ts";
import type { Tag } from "../syntax/xml/document-writer.ts";

/** A category.xml, with its labels taken from the `site.properties` or `category.properties` beside it. */
export async function readCategoryFile(
  disk: Disk,
  path: string,
  locale: string | undefined,
  limits: Limits,
): Promise<CategoryFile> {
  const url = disk.toUrl(path);
  const file = readCategoryXml(await parseXml(await disk.read(path), url, limits), url);
  const base = disk.kindAt(disk.join(disk.dirname(path), "category.properties")) ? "category" : "site";
  const read = (contents: Contents): ReturnType<typeof readTranslations> =>
    readTranslations(contents, base, locale);
  const translate = await withContents(disk, disk.dirname(path), limits, read);
  const definitions = file.definitions.map(({ label, description, ...rest }) => ({
    ...rest,
    label: translate(label),
    description: description?.text ? { ...description, text: translate(description.text) } : description,
  }));
  return { ...file, definitions };
}

/** Each site is referred to twice: for its metadata, which is type 0, and for its artifacts. */
export function referencesTag(file: CategoryFile | undefined): Tag | undefined {
  const tags = (file?.references ?? []).flatMap(({ url, name, enabled }) =>
    ["0", "1"].map((type) => ({
      name: "repository",
      attributes: { uri: url, url, type, options: enabled ? "1" : "0", nickname: name },
    })),
  );
  return listTag("references", tags);
}
