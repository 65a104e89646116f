// Bundles the example into dist, against the built packages as any user's program would be.
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const folder = fileURLToPath(new URL(".", import.meta.url));
const shared = { absWorkingDir: folder, tsconfigRaw: {}, bundle: true, format: "esm", logLevel: "warning" };

rmSync(`${folder}dist`, { recursive: true, force: true });
await build({
  ...shared,
  entryPoints: {
    index: "page/index.html",
    icon: "page/icon.svg",
    style: "page/style.css",
    page: "page/main.tsx",
    worker: "worker/main.ts",
  },
  outdir: "dist/public",
  loader: { ".html": "copy", ".svg": "copy" },
  jsx: "automatic",
  jsxImportSource: "preact",
  splitting: true,
  minify: true,
});
await build({
  ...shared,
  entryPoints: ["server/serve.ts"],
  outdir: "dist",
  platform: "node",
  packages: "external",
});
