import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(`packages/${path}/index.ts`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: {
      "@wadkit/metadata/node": source("metadata/src/node"),
      "@wadkit/metadata": source("metadata/src"),
      "@wadkit/solver": source("solver/src"),
      "@wadkit/engine": source("engine/src"),
    },
  },
  // No test is timed. The limit only ends one that hangs.
  test: { testTimeout: 300_000, hookTimeout: 300_000 },
});
