import type { Instruction, Prose, UnitDetails } from "../model/unit-details.ts";
import type { ElementId } from "../xml/scanner/image.ts";
import type { IndexDocument } from "./index-document.ts";

const prefix = "org.eclipse.equinox.p2.";
const ownFields = ["name", "provider", "description", "description.url"].map((key) => prefix + key);
/** Such as `df_LT.license` or `de_CH.name`. `df_LT` is p2's name for the default language. */
const defaultLanguage = "df_LT";
const localization = `${prefix}localization`;
const usualTouchpoints = ["null", `${prefix}osgi`];

/** Reads what people see of a unit, in their language where the repository has it. */
export class DetailsReader {
  private readonly document: IndexDocument;
  private readonly units: readonly ElementId[];
  /** The best first: `de_CH`, `de`, and then the default. */
  private readonly languages: readonly string[];
  private languagePacks: Map<string, ElementId[]> | undefined;

  constructor(document: IndexDocument, units: readonly ElementId[], locale = "") {
    const parts = locale.split(/[-_]/).filter(Boolean);
    this.document = document;
    this.units = units;
    this.languages = [
      ...parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join("_")),
      defaultLanguage,
    ];
  }

  details(unit: ElementId): UnitDetails {
    const { document } = this;
    const { image } = document;
    const properties = document.properties(unit);
    const translated = (text: string | undefined): string | undefined =>
      (text?.startsWith("%") ? this.translation(unit, properties, text.slice(1)) : text)?.trim() || undefined;
    const prose = (text: string | undefined, link: string | undefined): Prose | undefined => {
      const written = translated(link);
      // A relative link points into the unit's own JAR, where nobody can follow it before the download.
      const url = written !== undefined && /^(?:https?|ftp):/i.test(written) ? written : undefined;
      return present({ text: translated(text), url });
    };
    const proseOf = (element: ElementId): Prose[] => {
      const found = prose(
        image.text(element),
        image.attribute(element, "uri") ?? image.attribute(element, "url"),
      );
      return found ? [found] : [];
    };
    const languages = [defaultLanguage, ...this.offeredLanguages(unit)].map((language) => `${language}.`);
    const others: [string, string][] = [];
    properties.forEach((value, key) => {
      if (!ownFields.includes(key) && !languages.some((language) => key.startsWith(language)))
        others.push([key, value]);
    });
    const touchpoint = image.children(unit, "touchpoint").map((element) => image.attribute(element, "id"))[0];
    const details = present({
      name: translated(properties.get(`${prefix}name`)),
      vendor: translated(properties.get(`${prefix}provider`)),
      description: prose(properties.get(`${prefix}description`), properties.get(`${prefix}description.url`)),
      copyright: image.children(unit, "copyright").flatMap(proseOf).at(0),
      licenses: nonEmpty(image.children(image.child(unit, "licenses"), "license").flatMap(proseOf)),
      properties: others.length > 0 ? Object.fromEntries(others) : undefined,
      touchpoint: usualTouchpoints.includes(touchpoint ?? "null") ? undefined : touchpoint,
      instructions: nonEmpty(this.instructions(unit)),
    });
    return details ?? {};
  }

  /** p2 says `zipped` of an artifact that is unzipped when it is installed. */
  isUnpacked(unit: ElementId): boolean {
    const { image } = this.document;
    return this.instructionElements(unit).some(
      (element) =>
        image.attribute(element, "key") === "zipped" && image.text(element).toLowerCase() === "true",
    );
  }

  private instructions(unit: ElementId): Instruction[] {
    const { image } = this.document;
    return this.instructionElements(unit).flatMap((element) => {
      const phase = image.attribute(element, "key");
      if (phase === undefined || phase === "manifest" || phase === "zipped") return [];
      const [actions, imports] = [image.text(element), image.attribute(element, "import")];
      return actions === "" ? [] : [{ phase, actions, ...(imports && { imports }) }];
    });
  }

  private instructionElements(unit: ElementId): ElementId[] {
    const { image } = this.document;
    return image
      .children(image.child(unit, "touchpointData"), "instructions")
      .flatMap((list) => image.children(list, "instruction"));
  }

  /** As in p2, a key that has no translation stands for itself. */
  private translation(unit: ElementId, own: Map<string, string>, key: string): string | undefined {
    for (const language of this.languages) {
      const name = `${language}.${key}`;
      const text =
        own.get(name) ??
        this.packsFor(unit)
          .map((pack) => this.document.properties(pack).get(name))
          .find(Boolean);
      // A build that lost its properties file publishes the keys again as their translations.
      if (text !== undefined) return text.startsWith("%") ? undefined : text;
    }
    return key;
  }

  private offeredLanguages(unit: ElementId): string[] {
    const { image } = this.document;
    const key = image.nameId("namespace");
    return image
      .children(image.child(unit, "provides"), "provided")
      .filter((element) => image.value(image.valueId(element, key)) === localization)
      .map((element) => this.document.required(element, "name"));
  }

  /** Translations may also come in fragments that name the unit as their host. */
  private packsFor(unit: ElementId): ElementId[] {
    const { image } = this.document;
    if (!this.languagePacks) {
      this.languagePacks = new Map();
      for (const pack of this.units) {
        const list = image.child(pack, "hostRequirements");
        if (list === undefined) continue;
        const hosts = image.children(list);
        if (hosts.length === 0 || this.offeredLanguages(pack).length === 0) continue;
        const host = image.attribute(hosts[0], "name") ?? "";
        const packs = this.languagePacks.get(host) ?? [];
        packs.push(pack);
        this.languagePacks.set(host, packs);
      }
    }
    return this.languagePacks.get(this.document.required(unit, "id")) ?? [];
  }
}

/** The fields that have a value, or nothing if none has. */
function present<Fields extends object>(fields: Fields): Partial<Fields> | undefined {
  let found: Partial<Fields> | undefined;
  for (const key in fields) {
    if (fields[key] === undefined) continue;
    found ??= {};
    found[key] = fields[key];
  }
  return found;
}

function nonEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}
