import type { Resource } from "../../io/transport.ts";
import { decodeText } from "../../syntax/text/decode.ts";
import { readProperties } from "../../syntax/text/properties.ts";

/** The files of a bundle or feature, whether it is a JAR or a folder. */
export interface Contents {
  readonly url: string;
  readonly unpacked: boolean;
  /** A file by its path, in any letter case. The URL of a file in a JAR is `JAR!/PATH`. */
  get(path: string): Promise<ContainedFile | undefined>;
}

export interface ContainedFile extends Resource {
  /** An RFC 3339 time in UTC. */
  readonly modified: string;
}

/** Gives the text that `%key` stands for. Any other text stands for itself. */
export type Translate = (text: string) => string;

/** Reads `BASE.properties`, and over it `BASE_de.properties` and `BASE_de_CH.properties` for `de_CH`. */
export async function readTranslations(contents: Contents, base: string, locale = "en"): Promise<Translate> {
  const parts = [base, ...locale.split(/[-_]/)];
  const texts = new Map<string, string>();
  for (const index of parts.keys()) {
    const file = await contents.get(`${parts.slice(0, index + 1).join("_")}.properties`);
    if (!file) continue;
    // A Windows path has a backslash before a u often enough, and a text for people is no reason to fail.
    const text = decodeText(file.bytes, file).replace(/\\(?:u[\da-fA-F]{4}|.)/gs, (all) =>
      all === "\\u" ? "\\\\u" : all,
    );
    for (const [key, value] of readProperties(text, file.url)) texts.set(key, value);
  }
  return (text) => {
    // Eclipse lets a default follow the key: "%name Example Tools".
    const [, key, fallback] = /^%(\S+)(?:\s+(.*))?$/s.exec(text) ?? [];
    return key === undefined ? text : (texts.get(key) ?? fallback ?? key).trim();
  };
}
