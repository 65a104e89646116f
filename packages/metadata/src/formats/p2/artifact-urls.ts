// The mapping rules of an artifact index turn a file's key into its URL.
import { locating } from "../../base/error.ts";
import { memoised } from "../../base/memoised.ts";
import { isLocal, isPlainPath, withoutCredentials } from "../../base/urls.ts";
import { type Filter, someTest } from "../../model/filter.ts";
import { appliesTo } from "../../model/platform.ts";
import { type ArtifactKey, artifactKind, canonicalVersion } from "./artifact-keys.ts";
import type { IndexDocument } from "./index-document.ts";

interface Rule {
  readonly filter: Filter;
  /** Text, and the names of variables, in turn. */
  readonly output: readonly string[];
}

/** Where p2 puts an artifact unless a rule says otherwise. `folder` ends in a slash. */
export function usualLocation(folder: string, key: ArtifactKey): string {
  const name = encodeURIComponent(`${key.id}_${canonicalVersion(key.version)}`);
  const kind = artifactKind(key);
  return kind === "binary"
    ? `${folder}binary/${name}`
    : `${folder}${kind === "bundle" ? "plugins" : "features"}/${name}.jar`;
}

export class ArtifactUrls {
  private readonly folder: string;
  private readonly rules: readonly Rule[];
  /** Some rule speaks of more of an entry than its key. Few do. */
  readonly needsProperties: boolean;
  /** The classifier alone decides which rule applies to an entry. */
  private readonly goesByClassifier: boolean;

  constructor(document: IndexDocument) {
    this.folder = new URL(".", document.url).href;
    this.rules = document.items(document.image.root, "mappings", "rule").map((rule) => ({
      filter: locating(document.location(rule), () => document.filter(document.required(rule, "filter"))),
      output: document.required(rule, "output").split(/\$\{([^{}]*)\}/),
    }));
    this.goesByClassifier = !this.rules.some(({ filter }) =>
      someTest(filter, ({ key }) => key !== "classifier"),
    );
    const isProperty = (name: string, at: number): boolean =>
      at % 2 === 1 && !["repoUrl", "id", "version", "classifier"].includes(name);
    this.needsProperties = !this.goesByClassifier || this.rules.some(({ output }) => output.some(isProperty));
  }

  /** For an entry that says where its file is. Old repositories give a path, and newer ones a URL. */
  referred(reference: string): string | undefined {
    return this.permitted(reference.replaceAll("\\", "/").replace(/^[a-z]:\//i, "file:///$&"));
  }

  mapped(key: ArtifactKey, properties?: Readonly<Record<string, string>>): string | undefined {
    const { folder } = this;
    const { classifier, id } = key;
    const known = { classifier, id, version: canonicalVersion(key.version), repoUrl: folder };
    const values: Record<string, string> = properties ? { ...properties, ...known } : known;
    const rule = this.goesByClassifier ? this.ruleForClassifier(classifier) : this.ruleFor(values);
    if (!rule) return usualLocation(folder, key);
    const { output } = rule;
    let written = output[0];
    for (let at = 1; at < output.length; at += 2) {
      const name = output[at];
      const isFolder = name.toLowerCase() === "repourl";
      written += isFolder
        ? folder.slice(0, -1)
        : asPath(Object.hasOwn(known, name) ? values[name] : inAnyCase(values, name));
      written += output[at + 1];
    }
    return this.permitted(written);
  }

  private ruleFor(values: Record<string, string>): Rule | null {
    return this.rules.find(({ filter }) => appliesTo(filter, values)) ?? null;
  }

  private readonly ruleForClassifier = memoised((classifier: string) => this.ruleFor({ classifier }));

  private permitted(written: string): string | undefined {
    const { folder } = this;
    if (written.startsWith(folder) && isPlainPath(written.slice(folder.length))) return written;
    if (!URL.canParse(written, folder)) return undefined;
    const url = withoutCredentials(new URL(written, folder).href);
    // A remote index may not make anyone read a local file.
    return isLocal(url) && !isLocal(folder) ? undefined : url;
  }
}

function inAnyCase(values: Record<string, string>, name: string): string {
  return Object.entries(values).findLast(([key]) => key.toLowerCase() === name.toLowerCase())?.[1] ?? "";
}

function asPath(value: string): string {
  return isPlainPath(value) ? value : value.split("/").map(encodeURIComponent).join("/");
}
