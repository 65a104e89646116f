// Compiles the scanner in packages/metadata/wasm into a module of the sources, unless that is up to date.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const folder = "packages/metadata/wasm";
const out = "packages/metadata/src/node/scanner/code.generated.ts";
const options = [
  "-O3",
  "--runtime",
  "stub",
  "--enable",
  "simd",
  "--noAssert",
  "--use",
  "abort=",
  "--disableWarning",
  "112",
];

const sources = readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, "utf8"));
const digest = createHash("sha256")
  .update(JSON.stringify([options, sources]))
  .digest("hex");
const heading = `// Made by scripts/build-wasm.js from ${digest}\n`;

if (!existsSync(out) || !readFileSync(out, "utf8").startsWith(heading)) {
  const { default: asc } = await import("assemblyscript/asc");
  let code;
  const { error } = await asc.main([`${folder}/scan.ts`, "--outFile", "scan.wasm", ...options], {
    stderr: process.stderr,
    writeFile: (_, contents) => {
      code = Buffer.from(contents).toString("base64");
    },
  });
  if (error) throw error;
  writeFileSync(out, `${heading}export const code: string = "${code}";\n`);
}
