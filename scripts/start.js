// Prints a real plan for one of the test repositories. With arguments, runs `wad` with those instead.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = "test-repos/dependency-moves-only-when-needed";
const example = [
  "plan",
  "--repo",
  `${folder}/repo`,
  "--installed",
  `${folder}/installed.xml`,
  "--update",
  "xalan",
];
const given = process.argv.slice(2);

if (given.length === 0) console.log(`$ wad ${example.join(" ")}\n`);
const { status } = spawnSync(
  process.execPath,
  [`${root}packages/cli/bin/wad.js`, ...(given.length > 0 ? given : example)],
  {
    cwd: given.length > 0 ? (process.env.INIT_CWD ?? root) : root,
    stdio: "inherit",
  },
);
process.exitCode = status ?? 1;
