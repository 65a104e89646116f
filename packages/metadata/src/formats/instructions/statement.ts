// Touchpoint instructions are calls, separated by semicolons:
//
//     chmod(targetDir:${installFolder}, targetFile:run, permissions:755); markStarted(started:true)
//
// Nothing is quoted. A comma or semicolon in a value is written by its code, as ${#44} or ${#59}, which
// works because variables are expanded only after the text has been split.
import { quote, WadkitError } from "../../base/error.ts";
import type { Instruction } from "../../model/unit-details.ts";

/** One call of an action. */
export interface Statement {
  /** The action's name, qualified if it was written or imported so. */
  readonly action: string;
  /** By name, with their variables not yet expanded. */
  readonly parameters: Readonly<Record<string, string>>;
}

/** The calls in an instruction. Throws a `malformed` error for anything that is no call. */
export function parseInstruction({ actions, imports = "" }: Omit<Instruction, "phase">): Statement[] {
  const imported = imports.split(",").map((entry) => entry.split(";")[0].trim());
  return pieces(actions, ";").map((text) => {
    const call = /^([\w.$-]+)\s*\((.*)\)$/s.exec(text);
    if (!call) throw malformed(text, "is not an action such as markStarted(started:true)");
    const [, name, list] = call;
    if (/^[^(]*\)\s*[\w.]+\(/.test(list)) throw malformed(text, "needs a semicolon between its actions");
    return {
      action: imported.find((qualified) => qualified.endsWith(`.${name}`)) ?? name,
      parameters: Object.fromEntries(pieces(list, ",").map((piece) => parameter(piece, text))),
    };
  });
}

/** Replaces `${name}` and `${#code}`. As in p2, an unknown name becomes empty and nothing is scanned twice. */
export function expandVariables(value: string, variables: Readonly<Record<string, string>>): string {
  return value.replace(/\$\{([^{}]*)\}/g, (_, name: string) => {
    const code = /^#\d+$/.test(name) ? Number(name.slice(1)) : Number.NaN;
    if (code < 0x10000) return String.fromCharCode(code);
    return Object.hasOwn(variables, name) ? variables[name] : "";
  });
}

/** The text of a call whose values are to be taken literally. */
export function formatStatement({ action, parameters }: Statement): string {
  const escaped = (value: string): string =>
    value.replace(/[,;$()]|^\s|\s$/g, (character) => `\${#${character.charCodeAt(0)}}`);
  const list = Object.entries(parameters).map(([name, value]) => `${name}:${escaped(value)}`);
  return `${action}(${list.join(",")})`;
}

function pieces(text: string, separator: string): string[] {
  return text
    .split(separator)
    .map((piece) => piece.trim())
    .filter(Boolean);
}

function parameter(piece: string, call: string): [string, string] {
  const colon = piece.indexOf(":");
  if (colon < 1) {
    throw malformed(call, `has ${quote(piece)} where NAME:VALUE belongs; a comma in a value is \${#44}`);
  }
  return [piece.slice(0, colon).trim(), piece.slice(colon + 1).trim()];
}

function malformed(text: string, fault: string): WadkitError {
  return new WadkitError("malformed", `the instruction ${quote(text)} ${fault}`);
}
