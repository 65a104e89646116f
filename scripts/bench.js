// Bundles the benchmark against the sources, and runs it.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
await build({
  entryPoints: ["bench/main.ts"],
  outdir: "bench/dist",
  tsconfig: "tsconfig.json",
  bundle: true,
  external: ["openpgp"],
  format: "esm",
  platform: "node",
  banner: { js: 'const require = process.getBuiltinModule("module").createRequire(import.meta.url);' },
  logLevel: "warning",
});
await import("../bench/dist/main.js");
