// Runs the engine's main tests on Node for Windows, under Wine. Each file is bundled with a small stand-in for vitest.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, it } from "vitest";
import { checkout, lacksWindows } from "../testing/outside.ts";
import { peer } from "../testing/peer.ts";
import { scratchFolder } from "../testing/scratch.ts";

const files = [
  "disk/windows",
  "profile/transaction",
  "profile/drift",
  "perform/perform",
  "configurator/configurator",
  "touchpoints/launcher",
  "p2/sharing",
  "live/live",
];

/** Wine shows the whole disk as `Z:`, and each module goes on finding files from where its source is. */
const inPlace = {
  name: "in-place",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll("import.meta.url", JSON.stringify(`file:///Z:${path}`)),
      loader: "ts",
    })),
};

async function bundled(file) {
  const outfile = join(scratchFolder(), "tests.mjs");
  const vitest = createRequire(import.meta.url).resolve("vitest/package.json");
  await build({
    stdin: {
      contents: `import "./${file}"; import { runTests } from "vitest"; runTests();`,
      resolveDir: checkout,
    },
    alias: {
      vitest: join(checkout, "testing/small-vitest.js"),
      "@vitest/expect": createRequire(vitest).resolve("@vitest/expect"),
    },
    banner: { js: 'const require = process.getBuiltinModule("module").createRequire(import.meta.url);' },
    tsconfig: join(checkout, "tsconfig.json"),
    external: ["koffi"],
    plugins: [inPlace],
    bundle: true,
    ignoreAnnotations: true,
    platform: "node",
    format: "esm",
    logLevel: "error",
    outfile,
  });
  return outfile;
}

describe.skipIf(lacksWindows())("on Windows, the engine passes", { tags: ["sweep"] }, () => {
  it.each(files)("the tests of %s", async (name) => {
    const results = await peer("windows-node", [`Z:${await bundled(`packages/engine/src/${name}.test.ts`)}`]);
    const failures = results.filter(({ failure }) => failure).map((each) => `${each.name}\n${each.failure}`);
    expect(failures.join("\n\n")).toBe("");
    expect(results.at(-1)).toEqual({ ended: true });
  });
});
