import { checkFields, type Kind, kinds } from "../../base/arguments.ts";
import { WadkitError } from "../../base/error.ts";
import { modelKinds } from "../../model/arguments.ts";
import type { PlatformChoice } from "../../model/platform.ts";
import { parseVersionedJson } from "../../syntax/text/versioned-json.ts";

/** What a `wadkit.json` holds, so that commands need not repeat it. Paths are relative to the file. */
export interface ProjectFile {
  readonly format: 1;
  readonly repositories?: readonly string[];
  readonly installation?: string;
  readonly platform?: PlatformChoice;
  readonly java?: number | "none";
  /** From a URL to where it is fetched instead. */
  readonly mirrors?: Readonly<Record<string, string>>;
}

/** Reads a `wadkit.json`. A field that it does not know is an error, since it would do nothing. */
export function readProjectFile(source: Uint8Array | string, url: string): ProjectFile {
  const project = parseVersionedJson<ProjectFile>(source, url, "a project file");
  const { text, texts } = kinds;
  const only = (name: string, value: object, fields: Readonly<Record<string, Kind>>): void => {
    checkFields(name, value, fields);
    const stranger = Object.keys(value).find((key) => !Object.hasOwn(fields, key));
    if (stranger)
      throw new WadkitError(
        "usage",
        `${name} has no field ${stranger}, only ${Object.keys(fields).join(", ")}`,
      );
  };
  try {
    only("the project", project, {
      format: kinds.number,
      repositories: texts,
      installation: text,
      platform: kinds.record,
      java: modelKinds.java,
      mirrors: ["an object that gives each URL its mirror", modelKinds.platform[1]],
    });
    only("platform", project.platform ?? {}, { os: text, ws: text, arch: text, nl: text });
    return project;
  } catch (error) {
    throw error instanceof WadkitError
      ? new WadkitError("malformed", error.reason.replace("the project.", ""), { url })
      : error;
  }
}
