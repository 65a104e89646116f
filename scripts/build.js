// Compiles the libraries and the example, and bundles the command line so that it starts quickly.
// With --cli, only the command line is built.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

await import("./build-wasm.js");

if (!process.argv.includes("--cli")) {
  for (const name of ["metadata", "solver", "engine"]) {
    rmSync(`packages/${name}/dist`, { recursive: true, force: true });
    const tsc = ["node_modules/typescript/bin/tsc", "-p", `packages/${name}/tsconfig.build.json`];
    execFileSync(process.execPath, tsc, { stdio: ["ignore", process.stderr, process.stderr] });
  }
  await import("../examples/update-manager/build.js");
}

await import("./build-cli.js");

if (!process.argv.includes("--cli")) await import("./build-library.js");
