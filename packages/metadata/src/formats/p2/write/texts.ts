// A text that is the same in every language is written in place. Any other is written as `%name`, with the
// properties `df_LT.name`, `de.name` and so on, and the unit provides each of those languages.

import { asIri } from "../../../base/iri.ts";
import type { Capability } from "../../../model/requirement.ts";
import { isFromManifest, type Unit } from "../../../model/unit.ts";
import type { Prose, UnitDetails } from "../../../model/unit-details.ts";
import { parseVersion } from "../../../model/version.ts";
import type { Tag } from "../../../syntax/xml/document-writer.ts";
import { listTag } from "./values.ts";

/** What people read of a unit, by locale. */
export type Translations = ReadonlyMap<string, UnitDetails>;

export interface Texts {
  readonly properties: Map<string, string>;
  readonly languages: readonly Capability[];
  /** `<licenses>` and `<copyright>`. */
  readonly legal: readonly (Tag | undefined)[];
}

const prefix = "org.eclipse.equinox.p2.";
const defaultLanguage = "df_LT";

export function writeTexts(unit: Unit, translations: Translations): Texts {
  const { details } = unit;
  const properties = new Map<string, string>();
  const languages = new Set<string>();

  function text(key: string, of: (details: UnitDetails) => string | undefined): string | undefined {
    const usual = of(details);
    const all = [...translations].map(([locale, translated]) => [locale, of(translated) ?? usual ?? ""]);
    if (usual === undefined || all.every(([, value]) => value === usual)) return usual;
    for (const [locale, value] of [[defaultLanguage, usual], ...all]) {
      languages.add(locale);
      properties.set(`${locale}.${key}`, value);
    }
    return `%${key}`;
  }

  function proseTag(name: string, key: string, of: (details: UnitDetails) => Prose | undefined): Tag {
    const link = of(details)?.url;
    const uri = link && asIri(link);
    return { name, attributes: { uri, url: uri }, content: text(key, (each) => of(each)?.text) ?? "" };
  }

  const fields = {
    name: text("name", ({ name }) => name),
    provider: text("provider", ({ vendor }) => vendor),
    description: text("description", ({ description }) => description?.text),
    [isFromManifest(unit) ? "doc.url" : "description.url"]: details.description?.url,
  };
  for (const [key, value] of Object.entries(fields)) if (value) properties.set(prefix + key, value);
  const licenses = (details.licenses ?? []).map((_, at) =>
    proseTag("license", `license${at || ""}`, (each) => each.licenses?.[at]),
  );
  const copyright = details.copyright && proseTag("copyright", "copyright", (each) => each.copyright);
  const version = parseVersion("1.0.0");
  return {
    properties,
    languages: [...languages].map((name) => ({ namespace: `${prefix}localization`, name, version })),
    legal: [listTag("licenses", licenses), copyright],
  };
}
