import { memoised } from "../../base/memoised.ts";
import type { Instruction, Prose, UnitDetails } from "../../model/unit-details.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import type { IndexDocument } from "./index-document.ts";

const prefix = "org.eclipse.equinox.p2.";
const ownFields = ["name", "provider", "description", "description.url"].map((key) => prefix + key);
/** Such as `df_LT.license` or `de_CH.name`. `df_LT` is p2's name for the default language. */
const defaultLanguage = "df_LT";
const localization = `${prefix}localization`;
export const usualTouchpoints = ["null", `${prefix}osgi`];

/** Reads what people see of a unit, in their language where the repository has it. */
export class DetailsReader {
  private readonly document: IndexDocument;
  /** The units that have host requirements. */
  private readonly units: Iterable<ElementId>;
  /** The best first: `de_CH`, `de`, and then the default. */
  private readonly languages: readonly string[];
  private languagePacks: Map<string, ElementId[]> | undefined;

  constructor(document: IndexDocument, units: Iterable<ElementId>, locale = "") {
    const parts = locale.split(/[-_]/).filter(Boolean);
    this.document = document;
    this.units = units;
    this.languages = [
      ...parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join("_")),
      defaultLanguage,
    ];
  }

  /** The properties take longest and are seldom wanted, so they wait. */
  details(unit: ElementId): UnitDetails {
    const own = (key: string): string | undefined => this.document.property(unit, prefix + key);
    const copyright = this.document.image.child(unit, "copyright");
    const installing = this.installing(unit);
    return {
      name: this.translated(unit, own("name")),
      vendor: this.translated(unit, own("provider")),
      description: this.prose(unit, own("description"), own("description.url")),
      copyright: copyright === undefined ? undefined : this.proseOf(unit, copyright),
      get properties() {
        return installing.properties;
      },
      licenses: this.licenses(unit),
      touchpoint: installing.touchpoint,
      instructions: installing.instructions,
    };
  }

  licenses(unit: ElementId): UnitDetails["licenses"] {
    const { image } = this.document;
    const licenses = image.children(image.child(unit, "licenses"), "license");
    return nonEmpty(licenses.flatMap((license) => this.proseOf(unit, license) ?? []));
  }

  installing(unit: ElementId): UnitDetails {
    const { image } = this.document;
    const touchpoint = image.child(unit, "touchpoint");
    const id = (touchpoint === undefined ? undefined : image.attribute(touchpoint, "id")) ?? "null";
    const { otherProperties } = this;
    return {
      get properties() {
        return otherProperties(unit);
      },
      touchpoint: usualTouchpoints.includes(id) ? undefined : id,
      instructions: nonEmpty(this.instructions(unit)),
    };
  }

  private readonly otherProperties = memoised((unit: ElementId): UnitDetails["properties"] => {
    const languages = [defaultLanguage, ...this.offeredLanguages(unit)].map((language) => `${language}.`);
    const others = this.document.properties(
      unit,
      (key) => !ownFields.includes(key) && !languages.some((language) => key.startsWith(language)),
    );
    return others.size > 0 ? Object.fromEntries(others) : undefined;
  });

  private proseOf(unit: ElementId, element: ElementId): Prose | undefined {
    const { image } = this.document;
    return this.prose(
      unit,
      image.text(element),
      image.attribute(element, "uri") ?? image.attribute(element, "url"),
    );
  }

  private prose(unit: ElementId, written: string | undefined, link: string | undefined): Prose | undefined {
    const [text, address] = [this.translated(unit, written), this.translated(unit, link)];
    // A relative link points into the unit's own JAR, where nobody can follow it before the download.
    const url = address !== undefined && /^(?:https?|ftp):/i.test(address) ? address : undefined;
    return text || url ? { ...(text && { text }), ...(url && { url }) } : undefined;
  }

  private translated(unit: ElementId, text: string | undefined): string | undefined {
    return (text?.startsWith("%") ? this.translation(unit, text.slice(1)) : text)?.trim() || undefined;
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
  private translation(unit: ElementId, key: string): string | undefined {
    for (const language of this.languages) {
      const name = `${language}.${key}`;
      const text =
        this.document.property(unit, name) ??
        this.packsFor(unit)
          .map((pack) => this.document.property(pack, name))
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
        const hosts = image.children(image.child(pack, "hostRequirements"));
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

function nonEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}
