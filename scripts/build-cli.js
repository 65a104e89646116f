// Bundles the command line in the form that packages/cli/bin/load.js starts.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";

const outdir = "packages/cli/dist";
const shared = {
  outdir,
  outExtension: { ".js": ".cjs" },
  tsconfig: "tsconfig.json",
  bundle: true,
  // It has native code, and so is installed beside the program.
  external: ["koffi"],
  format: "cjs",
  platform: "node",
  target: "node20",
  supported: { "dynamic-import": false },
  minifyWhitespace: true,
  minifySyntax: true,
  minifyIdentifiers: !process.env.WAD_PROFILING,
  legalComments: "external",
  logLevel: "warning",
};

/** Most runs need none of these large libraries, so each is a file of its own, by the package that uses it. */
const apart = { undici: "metadata", htmlparser2: "metadata", pkijs: "metadata", "logic-solver": "solver" };
const resolve = (name) =>
  createRequire(new URL(`../packages/${apart[name]}/`, import.meta.url)).resolve(name);
const keepApart = {
  name: "keep-apart",
  setup: (bundler) =>
    bundler.onResolve({ filter: new RegExp(`^(${Object.keys(apart).join("|")})$`) }, ({ path }) => ({
      path: `../dist/${path}.cjs`,
      external: true,
    })),
};

rmSync(outdir, { recursive: true, force: true });
await build({ ...shared, entryPoints: Object.keys(apart).map((name) => ({ in: resolve(name), out: name })) });
await build({
  ...shared,
  entryPoints: { wad: "packages/cli/src/main.ts" },
  plugins: [keepApart],
  // It is under the LGPL, so it stays a package of its own, which a user can replace.
  external: [...shared.external, "openpgp"],
  banner: { js: '(function (require) { "use strict"; const module = {};' },
  footer: { js: "return module.exports; })" },
});
// load.js reads the script as Latin-1, and esbuild escapes all that is not ASCII except in regular expressions.
const script = `${outdir}/wad.cjs`;
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync(script, readFileSync(script, "utf8").replace(/[\u0080-\uffff]/g, escaped));
execFileSync(process.execPath, ["scripts/warm-up.js"], { stdio: ["ignore", "ignore", "inherit"] });
