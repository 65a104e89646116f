// Installs the workspace's dependencies with pnpm, which npm fetches, unless they are up to date.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const wanted = `${root}pnpm-lock.yaml`;
const installed = `${root}node_modules/.pnpm/lock.yaml`;

if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(wanted))) {
  const pnpm = "npm exec --yes --package=pnpm@10.34.10 -- pnpm";
  const flags = "--frozen-lockfile --ignore-scripts --config.confirmModulesPurge=false";
  const { status } = spawnSync(`${pnpm} install ${flags}`, {
    cwd: root,
    shell: true,
    stdio: ["ignore", process.stderr, process.stderr],
  });
  process.exitCode = status ?? 1;
}
