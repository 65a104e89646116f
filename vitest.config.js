import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(`packages/${path}/index.ts`, import.meta.url));

/** These need the npm registry and take minutes, so `npm test` leaves them to `npm run test:packages`. */
const packaging = "tests/packages.test.ts";

export default defineConfig({
  resolve: {
    alias: {
      "@wadkit/metadata/node": source("metadata/src/node"),
      "@wadkit/metadata": source("metadata/src"),
      "@wadkit/solver": source("solver/src"),
      "@wadkit/engine": source("engine/src"),
    },
  },
  test: {
    // No test is timed. The limit only ends one that hangs.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    projects: [
      { extends: true, test: { name: "product", exclude: [...configDefaults.exclude, packaging] } },
      { extends: true, test: { name: "packages", include: [packaging] } },
    ],
  },
});
