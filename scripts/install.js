// Installs the workspace's dependencies with pnpm, which npm fetches, unless they are up to date.
import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const libraries = ["metadata", "solver", "engine"];
const stamp = "node_modules/.installed-from";
const wanted = ["pnpm-workspace.yaml", "pnpm-lock.yaml"].map((path) => readFileSync(path, "utf8")).join("");

/** npm leaves this file behind, having removed all that only the packages need. */
const npmWasHere = existsSync("node_modules/.package-lock.json");

if (npmWasHere || !existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
  for (const folder of [".", ...readdirSync("packages").map((name) => `packages/${name}`)]) {
    if (existsSync(`${folder}/node_modules`)) rmSync(`${folder}/node_modules`, { recursive: true });
  }
  const pnpm = "npm exec --yes --package=pnpm@10.34.10 -- pnpm";
  const flags = "--frozen-lockfile --prod=false --ignore-scripts";
  const { status } = spawnSync(`${pnpm} install ${flags}`, {
    shell: true,
    stdio: ["ignore", process.stderr, process.stderr],
  });
  if (status !== 0) process.exit(status ?? 1);
  linkLibraries();
  writeFileSync(stamp, wanted);
}

/**
 * Lets a program at the root import the libraries by name. They cannot be `workspace:` dependencies of
 * the root, since npm could then not install it from a git URL.
 */
function linkLibraries() {
  rmSync("node_modules/@wadkit", { recursive: true, force: true });
  mkdirSync("node_modules/@wadkit");
  for (const name of libraries) {
    symlinkSync(`../../packages/${name}`, `node_modules/@wadkit/${name}`, "junction");
  }
}
