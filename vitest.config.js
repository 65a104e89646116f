import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";
import tsconfig from "./tsconfig.json" with { type: "json" };

/** These need the npm registry and take minutes, so `npm test` leaves them to `npm run test:packages`. */
const packaging = "tests/packages.test.ts";

export default defineConfig({
  resolve: {
    alias: Object.entries(tsconfig.compilerOptions.paths).map(([entry, [source]]) => ({
      find: new RegExp(`^${entry}$`),
      replacement: fileURLToPath(new URL(source, import.meta.url)),
    })),
  },
  test: {
    // No test is timed. The limit only ends one that hangs.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // By default one core is left idle, which on a small machine is half of it.
    maxWorkers: "100%",
    tags: [{ name: "sweep", description: "Exhaustive, and so left to `npm run test:sweeps`." }],
    projects: [
      { extends: true, test: { name: "product", exclude: [...configDefaults.exclude, packaging] } },
      { extends: true, test: { name: "packages", include: [packaging] } },
    ],
  },
});
