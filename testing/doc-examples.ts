// The examples in the docs are tests. There are two kinds of fenced block:
//
// - `console`: commands that start with `$ `, each followed by all that it prints on standard output and
//   standard error. They run in one shell, so `cd` lasts to the end of the block and `echo $?` works.
// - `js`: a whole module, which must succeed. A comment after `console.log(…);` is a line that it prints.
//
// In what is expected, `…` stands for any text, or alone on a line for any number of lines.
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { checkout } from "./outside.ts";

/** The runnable blocks of a Markdown text, as `{ language, line, text }`. */
export function examplesIn(markdown) {
  const fences = markdown.matchAll(/^( *)(`{3,})(\w*).*\n([\s\S]*?)^ *\2 *$/gm);
  return [...fences]
    .filter(([, , , language]) => language === "console" || language === "js")
    .map(({ 1: indent, 3: language, 4: body, index }) => ({
      language,
      line: markdown.slice(0, index).split("\n").length,
      text: body.replace(new RegExp(`^${indent}`, "gm"), ""),
    }));
}

/** Gives a folder the built `wad` and libraries, and returns a function that runs an example there. */
export function exampleRunner(folder) {
  const bin = join(folder, "node_modules/.bin");
  mkdirSync(bin, { recursive: true });
  mkdirSync(join(folder, "packages/cli"), { recursive: true });
  for (const built of ["node_modules/@wadkit", "packages/cli/dist"])
    symlinkSync(join(checkout, built), join(folder, built));
  symlinkSync(join(checkout, "packages/cli"), join(folder, "node_modules/wadkit"));
  const wad = `#!/bin/sh\nexec "${process.execPath}" "${checkout}packages/cli/bin/wad.js" "$@"\n`;
  writeFileSync(join(bin, "wad"), wad, { mode: 0o755 });
  const env = {
    ...process.env,
    PATH: `${bin}${delimiter}${process.env.PATH}`,
    WAD_CACHE: join(folder, "node_modules/.cache"),
    NO_COLOR: "1",
    FORCE_COLOR: undefined,
  };
  const options = { cwd: folder, env, encoding: "utf8", timeout: 240_000 };
  return ({ language, text }) => (language === "js" ? runModule : runSession)(text, options);
}

/** Both kinds give `{ expected, actual }`, which are the same text if the example is right. */
function runSession(text, options) {
  if (!text.startsWith("$ ")) throw new Error("A console block must start with `$ `.");
  const steps = text
    .split(/^\$ /m)
    .slice(1)
    .map((step) => /^((?:.*\\\n)*.*)\n([\s\S]*)$/.exec(step));
  const separator = "status=$?; printf '\\0'; (exit $status)";
  const script = ["exec 2>&1", ...steps.flatMap(([, command]) => [command, separator])].join("\n");
  const outputs = spawnSync("bash", ["-c", script], options).stdout.split("\0");
  const transcript = (outputOf) =>
    steps.map(([, command, output], i) => `$ ${command}\n${outputOf(tidied(output), i)}`).join("");
  return {
    expected: transcript((output) => output),
    actual: transcript((output, i) => {
      const printed = tidied(outputs[i] ?? "(not run)");
      return matches(output, printed) ? output : printed;
    }),
  };
}

function runModule(text, options) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module"], {
    ...options,
    input: text,
  });
  const promised = [...text.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => `${line}\n`);
  const expected = ["", ...promised, ""].join("…\n");
  const isRight = status === 0 && matches(expected, tidied(stdout));
  return { expected, actual: isRight ? expected : `${stdout}${stderr}(exit code ${status})\n` };
}

/** Without the spaces and final blank lines that a reader cannot see. */
function tidied(output) {
  const text = output.replace(/ +$/gm, "").trimEnd();
  return text && `${text}\n`;
}

function matches(expected, actual) {
  const pattern = expected
    .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
    .replace(/^ *…\n|…/gm, (gap) => (gap === "…" ? "[^]*?" : "(?:[^\\n]*\\n)*?"));
  return new RegExp(`^${pattern}$`).test(actual);
}
