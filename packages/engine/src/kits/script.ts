// A kit's script is data. It names bundles and sets properties, and nothing in it is ever run:
//
//     #Kit-Name: Reports
//     set mbs.bundles.base=bundles/
//     #Bundle-Version: 1.2
//     install -s charts.jar
import { parseVersion, type Version, WadkitError } from "@wadkit/metadata";
import { decodeText, locating, quote } from "@wadkit/metadata/internal";

/** What a script says of the bundle that it installs next. */
export interface Declared {
  readonly name?: string;
  readonly vendor?: string;
  readonly version?: Version;
}

/** A line of a script that does something. */
export type Command = { readonly line: number } & (
  | {
      readonly kind: "install";
      readonly location: string;
      readonly start: boolean;
      readonly declared: Declared;
    }
  | { readonly kind: "set"; readonly name: string; readonly value: string }
);

/** A kit's script, with its commands in order. */
export interface KitScript {
  readonly url: string;
  readonly name: string;
  readonly commands: readonly Command[];
}

const token = /^#\s*(kit-name|bundle-name|bundle-vendor|bundle-version)\s*:(.*)$/is;

function linesOf(source: Uint8Array | string, url: string): string[] {
  const text = typeof source === "string" ? source : decodeText(source, { url });
  return text
    .replaceAll("\u001a", "")
    .split(/\r\n?|\n/)
    .map((line) => line.trim());
}

/** The name that makes a file a script. It must come before any command, though other comments may lead. */
export function kitNameOf(source: Uint8Array | string, url: string): string | undefined {
  for (const line of linesOf(source, url)) {
    const [, key = "", value] = token.exec(line) ?? [];
    if (key.toLowerCase() === "kit-name") return unquoted(value.trim()) || undefined;
    if (line !== "" && !line.startsWith("#")) break;
  }
  return undefined;
}

/** Throws a `malformed` error with the line of the first fault. */
export function parseKitScript(source: Uint8Array | string, url: string): KitScript {
  const name = kitNameOf(source, url);
  if (!name)
    throw new WadkitError("malformed", "a kit's script must start with #Kit-Name: and a name", {
      url,
      line: 1,
    });
  const commands: Command[] = [];
  let declared: Declared = {};
  let names = 0;
  for (const [index, text] of linesOf(source, url).entries()) {
    const line = index + 1;
    locating({ url, line }, () => {
      const [, key = "", value = ""] = token.exec(text) ?? [];
      if (key.toLowerCase() === "kit-name" && ++names > 1)
        throw malformed("a script has only one #Kit-Name:");
      if (key) declared = declare(declared, key.toLowerCase(), unquoted(value.trim()));
      if (text === "" || text.startsWith("#")) return;
      const parsed = parseCommand(text, line, declared);
      if (parsed[0].kind === "install") declared = {};
      for (const command of parsed) commands.push(command);
    });
  }
  if (commands.length === 0)
    throw new WadkitError("malformed", "the script has no commands", { url, line: 1 });
  return { url, name, commands };
}

function declare(declared: Declared, key: string, value: string): Declared {
  if (key === "bundle-name") return { ...declared, name: value || undefined };
  if (key === "bundle-vendor") return { ...declared, vendor: value || undefined };
  return key === "bundle-version" && value ? { ...declared, version: parseVersion(value) } : declared;
}

function parseCommand(text: string, line: number, declared: Declared): Command[] {
  const [verb] = text.split(/\s/, 1);
  const rest = text.slice(verb.length).trim();
  if (/^(?:install|i)$/i.test(verb)) return parseInstall(rest, line, declared);
  if (verb.toLowerCase() !== "set")
    throw malformed(`${quote(verb)} is not a command; a script has install, i and set`);
  const [, name, value] = /^([^\s=]+)(?:\s*=\s*|\s+)(.*)$/s.exec(rest) ?? [];
  if (name === undefined) throw malformed("set needs NAME=VALUE");
  return [{ kind: "set", line, name, value: unquoted(value) }];
}

function parseInstall(text: string, line: number, declared: Declared): Command[] {
  const all: string[] = text.match(/["“][^"“”]*["”](?!\S)|\S+/g) ?? [];
  const comment = all.findIndex((word) => word.startsWith("#"));
  const words = comment < 0 ? all : all.slice(0, comment);
  const odd = words.find((word) => (word.startsWith("-") && word !== "-s") || /["“”]/.test(unquoted(word)));
  if (odd?.startsWith("-")) throw malformed(`${quote(odd)} is not an option of install, which has only -s`);
  if (odd) throw malformed(`the quotation marks in ${quote(odd)} do not enclose a location`);
  const locations = words.filter((word) => word !== "-s").map(unquoted);
  if (locations.length === 0 || locations.includes(""))
    throw malformed("install needs the location of a bundle");
  const start = words.includes("-s");
  return locations.map((location, at) => ({
    kind: "install",
    line,
    location,
    start,
    declared: at === 0 ? declared : {},
  }));
}

function unquoted(text: string): string {
  return /^["“](.*)["”]$/s.exec(text)?.[1] ?? text;
}

function malformed(reason: string): WadkitError {
  return new WadkitError("malformed", reason);
}
